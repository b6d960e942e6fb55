#include "core/nearest/swh_packed_nodes.h"

#include "core/graph/graph.h"

namespace roadknn {
namespace {

// The median of a sample on each axis. With a mean, one stray node could move the middle so far
// that all the others lost their precision.
Point3 middle_of(const Array<Point3>& spots) {
  std::vector<Point3> sample;
  for (size_t i = 0; i < spots.size(); i += spots.size() / 1024 + 1) sample.push_back(spots[i]);
  if (sample.empty()) return {};
  const auto median = [&](auto axis) {
    const auto half = sample.begin() + static_cast<ptrdiff_t>(sample.size() / 2);
    std::ranges::nth_element(sample, half, {}, axis);
    return (*half).*axis;
  };
  return {median(&Point3::x), median(&Point3::y), median(&Point3::z)};
}

}  // namespace

PackedNodes PackedNodes::build(Network& network, Direction direction) {
  const Array<Point3>& spots = network.get<StraightLine>().spots;
  const Array<uint32_t>& first = network.get<Graph>(direction).out.first;
  PackedNodes packed_nodes{{}, middle_of(spots)};
  std::vector<PackedNode> all;
  all.reserve(first.size());
  for (Node node = 0; node < first.size(); ++node) {
    stop::poll();
    all.push_back(packed_nodes.at(node < spots.size() ? spots[node] : Point3{}, first[node]));
  }
  packed_nodes.of_node = std::move(all);
  return packed_nodes;
}

PackedNode PackedNodes::at(const Point3& spot, uint32_t first_arc) const {
  const auto along = [&](auto axis) {
    return static_cast<float>(std::clamp(spot.*axis - middle.*axis, -extent, extent));
  };
  return {along(&Point3::x), along(&Point3::y), along(&Point3::z), first_arc};
}

}  // namespace roadknn
