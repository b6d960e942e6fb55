#include "core/search/waypoints.h"

#include "core/graph/graph.h"

namespace roadknn {
namespace {

// Medians of a sample, so that a stray vertex does not cost the others their precision.
Spot middle_of(const Array<Spot>& spots) {
  std::vector<Spot> sample;
  for (size_t i = 0; i < spots.size(); i += spots.size() / 1024 + 1) sample.push_back(spots[i]);
  if (sample.empty()) return {};
  const auto median = [&](auto axis) {
    const auto half = sample.begin() + static_cast<ptrdiff_t>(sample.size() / 2);
    std::ranges::nth_element(sample, half, {}, axis);
    return (*half).*axis;
  };
  return {median(&Spot::x), median(&Spot::y), median(&Spot::z)};
}

}  // namespace

Waypoints Waypoints::build(Network& network, Direction direction) {
  const Array<Spot>& spots = network.get<StraightLine>().spots;
  const Array<uint32_t>& first = network.get<Graph>(direction).out.first;
  Waypoints waypoints{{}, middle_of(spots)};
  std::vector<Waypoint> all;
  all.reserve(first.size());
  for (Vertex vertex = 0; vertex < first.size(); ++vertex) {
    stop::poll();
    all.push_back(waypoints.at(vertex < spots.size() ? spots[vertex] : Spot{}, first[vertex]));
  }
  waypoints.of_vertex = std::move(all);
  return waypoints;
}

Waypoint Waypoints::at(const Spot& spot, uint32_t first_arc) const {
  const auto along = [&](auto axis) {
    return static_cast<float>(std::clamp(spot.*axis - middle.*axis, -extent, extent));
  };
  return {along(&Spot::x), along(&Spot::y), along(&Spot::z), first_arc};
}

}  // namespace roadknn
