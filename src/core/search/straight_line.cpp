#include "core/search/straight_line.h"

#include "core/base/error.h"

namespace roadknn {
namespace {

// Far more than the rounding in a bound, and too little to slow a search.
constexpr double margin = 1 - 1e-7;

// A vertex with no coordinate takes the spot of the nearest that has one, counting edges.
std::vector<Spot> place_vertices(const Topology& topology) {
  std::vector<Spot> spots(topology.vertex_count());
  std::vector<bool> placed(spots.size());
  std::vector<Vertex> queue;
  for (Vertex vertex = 0; vertex < topology.vertex_points.size(); ++vertex) {
    stop::poll();
    if (std::isnan(topology.vertex_points[vertex].x)) continue;
    spots[vertex] = topology.layout.frame.spot(topology.vertex_points[vertex]);
    placed[vertex] = true;
    queue.push_back(vertex);
  }
  if (queue.size() == spots.size()) return spots;

  const Lists<Vertex> neighbours = topology.neighbours();
  for (size_t i = 0; i < queue.size(); ++i) {
    stop::poll();
    for (const Vertex other : neighbours[queue[i]]) {
      if (placed[other]) continue;
      spots[other] = spots[queue[i]];
      placed[other] = true;
      queue.push_back(other);
    }
  }
  return spots;
}

}  // namespace

StraightLine StraightLine::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  std::vector<Spot> spots = place_vertices(topology);
  double least = limits::edge_cost;
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    stop::poll();
    const auto [tail, head] = topology.links[edge];
    const auto [forward, backward] = network.costs().edges[edge];
    const double metres = std::sqrt(squared_metres(spots[tail], spots[head]));
    if (metres > 0) least = std::min(least, std::min(forward, backward) / metres);
  }
  return {std::move(spots), least * margin};
}

const StraightLine& StraightLine::require(Network& network, std::string_view algorithm) {
  if (!network.topology().layout.has_geometry)
    throw Error(Fault::cannot_run,
                "algorithm \"" + std::string(algorithm) +
                    "\" needs coordinates, and the network has no geometry column",
                "Add a LineString column to the edges, or leave the algorithm as \"auto\".");
  return network.get<StraightLine>();
}

}  // namespace roadknn
