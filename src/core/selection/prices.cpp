#include "core/selection/prices.h"

#include "core/hierarchy/metric.h"
#include "core/search/straight_line.h"

namespace roadknn {
namespace {

// Measured on the networks of the benchmark. Only their rough size matters.
constexpr double order_per_node = 16;
constexpr double contraction_per_node = 4;
constexpr double metric_per_node = 6;

}  // namespace

double hierarchy_price(Network& network) {
  const auto nodes = static_cast<double>(network.node_count());
  const Hierarchy* hierarchy = network.peek<Hierarchy>();
  if (hierarchy != nullptr && !hierarchy->usable) return unreachable;
  if (hierarchy != nullptr) return network.peek<Metric>() != nullptr ? 0 : metric_per_node * nodes;
  const bool has_saved_order = network.owner().shared_cache != nullptr;
  return ((has_saved_order ? 0 : order_per_node) + contraction_per_node + metric_per_node) * nodes;
}

bool hierarchy_is_ready(Network& network) {
  return network.forgone_savings + allowance(network.owner()) >= hierarchy_price(network) &&
         network.get<Hierarchy>().usable;
}

bool straight_lines_pay(Network& network, double tightness) {
  return network.topology().layout.has_geometry &&
         (network.forgone_savings >= static_cast<double>(network.node_count()) ||
          network.peek<StraightLine>() != nullptr) &&
         network.get<StraightLine>().tightness >= tightness;
}

bool swh_beats_ine(Network& network, size_t poi_count, uint32_t k) {
  return k <= 10 && k < poi_count && network.node_count() >= 250 * poi_count &&
         straight_lines_pay(network, 0.9);
}

}  // namespace roadknn
