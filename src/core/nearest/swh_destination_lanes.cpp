#include "core/nearest/swh_destination_lanes.h"

namespace roadknn {
namespace {

// Several times the relative error of a distance in single precision.
constexpr double rounding = 1e-6;

// Metres whose square is too small to keep that precision.
constexpr double negligible = 1e-18;

}  // namespace

DestinationLanes::DestinationLanes(const StraightLine& line, const PackedNodes& packed_nodes)
    : line_(line), packed_nodes_(packed_nodes), rate_(line.cost_per_metre * (1 - rounding)) {}

void DestinationLanes::clear() {
  blocks_.clear();
  count_ = 0;
}

// A few ends take a lane each. More share one, as the ball around their box.
void DestinationLanes::add(const Destination& goal) {
  if (goal.seeds.size() <= Destination::few) {
    for (const Seed& seed : goal.seeds) add(packed_nodes_.of_node[seed.node], 0, seed.cost);
    return;
  }
  const auto& [low, high, cost] = goal.box;
  const Point3 centre{(low.x + high.x) / 2, (low.y + high.y) / 2, (low.z + high.z) / 2};
  const double squared = std::max(squared_metres(centre, low), squared_metres(centre, high));
  add(packed_nodes_.at(centre), std::sqrt(squared), cost);
}

// A spot is rounded in proportion to how far out it is. A node is no farther out than the goal,
// whose share is given up here, plus the distance between them, which `rate_` allows for.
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
