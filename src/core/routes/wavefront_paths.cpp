#include "core/routes/path.h"
#include "core/search/astar.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

// Dijkstra's algorithm with the manners of AStar.
class ResumedDijkstra : public Dijkstra {
 public:
  ResumedDijkstra(Network& network, Direction direction, Counters& counters)
      : Dijkstra(network.get<Graph>(direction), counters) {}

  Cost cost(std::span<const End> target) {
    // The ends are looked at once for as many vertices as there are ends.
    for (;;) {
      Cost best = unreachable;
      for (const End& end : target) best = std::min(best, distances()[end.vertex] + end.cost);
      if (target.empty() || frontier() >= best) return best;
      stop::poll();
      for (size_t i = 0; i < target.size() && frontier() < best; ++i) settle();
    }
  }
};

template <class Resumed>
class WavefrontPaths : public Pathfinder {
 public:
  WavefrontPaths(Network& network, Direction direction, Counters& counters)
      : search_(network, direction, counters), tracer_(network, direction) {}

  void start(std::span<const End> origin) override { search_.start(origin_ = origin); }
  Cost cost(std::span<const End> target) override { return search_.cost(target); }

  Path path(std::span<const End> target) override {
    search_.cost(target);
    return tracer_.trace(search_.distances(), origin_, target);
  }

 private:
  Resumed search_;
  Tracer tracer_;
  std::span<const End> origin_;
};

}  // namespace

// Depth first along the arcs that account for a vertex's cost. Only free edges can lead it astray.
Path Tracer::trace(const Distances& distances, std::span<const End> origin,
                   std::span<const End> target) {
  Path path;
  for (const End& end : target)
    if (const Cost cost = distances[end.vertex] + end.cost; cost < path.cost)
      std::tie(path.cost, path.arrival) = std::pair(cost, end);
  if (path.cost == unreachable) return path;

  visited_.clear();
  for (;;) {
    stop::poll();
    const Vertex at = path.hops.empty() ? path.arrival.vertex : path.hops.back().from;
    visited_.insert(at);
    for (const End& end : origin) {
      if (end.vertex != at || end.cost > distances[at]) continue;
      path.departure = end;
      std::ranges::reverse(path.hops);
      return path;
    }
    const std::span<const Arc> arcs = reversed_.out[at];
    const auto back = std::ranges::find_if(arcs, [&](const Arc& arc) {
      return distances[arc.head] + arc.cost <= distances[at] && !visited_[arc.head];
    });
    if (back != arcs.end())
      path.hops.push_back({back->head, back->edge});
    else
      path.hops.pop_back();
  }
}

std::unique_ptr<Pathfinder> dijkstra_paths(Network& network, Direction direction,
                                           Counters& counters) {
  return std::make_unique<WavefrontPaths<ResumedDijkstra>>(network, direction, counters);
}

std::unique_ptr<Pathfinder> astar_paths(Network& network, Direction direction, Counters& counters) {
  return std::make_unique<WavefrontPaths<AStar<>>>(network, direction, counters);
}

}  // namespace roadknn
