#include "core/nearest/swh_destination_lanes.h"

namespace roadknn {
namespace {

// Several times the relative error of a distance in single precision.
constexpr double rounding = 1e-6;

// A distance so short that its square underflows in single precision.
constexpr double negligible = 1e-18;

}  // namespace

DestinationLanes::DestinationLanes(const StraightLine& line, const PackedNodes& packed_nodes)
    : line_(line), packed_nodes_(packed_nodes), rate_(line.cost_per_metre * (1 - rounding)) {}

void DestinationLanes::clear() {
  blocks_.clear();
  count_ = 0;
}

// A destination with a few seeds takes a lane for each. One with more takes a single lane, as the
// ball around their box.
void DestinationLanes::add(const Destination& destination) {
  if (destination.seeds.size() <= Destination::few) {
    for (const Seed& seed : destination.seeds) add(packed_nodes_.of_node[seed.node], 0, seed.cost);
    return;
  }
  const auto& [low, high, cost] = destination.box;
  const Point3 centre{(low.x + high.x) / 2, (low.y + high.y) / 2, (low.z + high.z) / 2};
  const double squared = std::max(squared_metres(centre, low), squared_metres(centre, high));
  add(packed_nodes_.at(centre), std::sqrt(squared), cost);
}

// A coordinate's rounding error is proportional to its distance from the middle of the network. For
// the destination, that error is subtracted here. A node is no farther from the middle than the
// destination plus the distance between the two, and `rate_` allows for the second term.
void DestinationLanes::add(const PackedNode& centre, double radius, Cost cost) {
  const double out = std::abs(centre.x) + std::abs(centre.y) + std::abs(centre.z);
  const double last_leg = line_.cost_per_metre > 0 ? cost / line_.cost_per_metre : 0;
  const double beyond = last_leg - radius - rounding * (out + radius) - negligible;

  const size_t lane = count_++ % float_lanes;
  if (lane == 0) std::ranges::fill(blocks_.emplace_back().beyond, HUGE_VALF);
  Block& block = blocks_.back();
  block.x[lane] = centre.x;
  block.y[lane] = centre.y;
  block.z[lane] = centre.z;
  block.beyond[lane] =
      static_cast<float>(std::clamp(beyond, -4 * PackedNodes::extent, PackedNodes::extent));
}

}  // namespace roadknn
