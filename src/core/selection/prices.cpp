#include "core/selection/prices.h"

#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

// Measured on the networks of the benchmark. Only their rough size matters.
constexpr double order_per_vertex = 16;
constexpr double contraction_per_vertex = 4;
constexpr double metric_per_vertex = 6;

}  // namespace

double hierarchy_price(Network& network) {
  const auto vertices = static_cast<double>(network.topology().vertex_count());
  const Hierarchy* hierarchy = network.peek<Hierarchy>();
  if (hierarchy != nullptr && !hierarchy->usable) return unreachable;
  if (hierarchy != nullptr)
    return network.peek<Metric>() != nullptr ? 0 : metric_per_vertex * vertices;
  const bool has_saved_order = network.owner().store != nullptr;
  return ((has_saved_order ? 0 : order_per_vertex) + contraction_per_vertex + metric_per_vertex) *
         vertices;
}

bool hierarchy_is_ready(Network& network) {
  return network.forgone_savings + allowance(network.owner()) >= hierarchy_price(network) &&
         network.get<Hierarchy>().usable;
}

}  // namespace roadknn
