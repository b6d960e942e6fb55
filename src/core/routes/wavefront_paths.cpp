#include "core/routes/path.h"
#include "core/search/astar.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

// Dijkstra's algorithm with the interface of AStar: it goes on from where the last target left it.
class ResumedDijkstra : public Dijkstra {
 public:
  ResumedDijkstra(Network& network, Direction direction, Counters& counters)
      : Dijkstra(network.get<Graph>(direction), counters) {}

  Cost cost(std::span<const Seed> target) {
    // A target may have many seeds. Settling as many nodes between two looks at them keeps the
    // looking from outweighing the search.
    for (;;) {
      Cost best = unreachable;
      for (const Seed& seed : target) best = std::min(best, distances()[seed.node] + seed.cost);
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

  void start(std::span<const Seed> origin) override { search_.start(origin_ = origin); }
  Cost cost(std::span<const Seed> target) override { return search_.cost(target); }

  Path path(std::span<const Seed> target) override {
    search_.cost(target);
    return tracer_.trace(search_.distances(), origin_, target);
  }

 private:
  Resumed search_;
  Tracer tracer_;
  std::span<const Seed> origin_;
};

}  // namespace

// Walks back from the target along the arcs that account for each cost. Edges that cost nothing can
// lead it into a dead end, so it backtracks, depth first.
Path Tracer::trace(const Distances& distances, std::span<const Seed> origin,
                   std::span<const Seed> target) {
  Path path;
  for (const Seed& seed : target)
    if (const Cost cost = distances[seed.node] + seed.cost; cost < path.cost)
      std::tie(path.cost, path.arrival) = std::pair(cost, seed);
  if (path.cost == unreachable) return path;

  visited_.clear();
  for (;;) {
    stop::poll();
    const Node at = path.hops.empty() ? path.arrival.node : path.hops.back().from;
    visited_.insert(at);
    for (const Seed& seed : origin) {
      if (seed.node != at || seed.cost > distances[at]) continue;
      path.departure = seed;
      std::ranges::reverse(path.hops);
      return path;
    }
    const std::span<const Arc> arcs = reversed_.out[at];
    const auto back = std::ranges::find_if(arcs, [&](const Arc& arc) {
      return distances[arc.head] + arc.cost <= distances[at] && !visited_[arc.head];
    });
    if (back != arcs.end())
      path.hops.push_back({back->head, opposite(back->dart)});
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
