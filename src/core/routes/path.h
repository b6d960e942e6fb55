// A shortest path between nodes, as a search finds it.
#pragma once

#include "core/graph/graph.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// An arc, by the node at which the search enters it and the dart that the search follows.
struct Hop {
  Node from;
  Dart dart;
};

struct Path {
  Cost cost = unreachable;  // with those of both seeds
  Seed departure{}, arrival{};
  std::vector<Hop> hops;  // in the search's order
};

// Paths from one origin to target after target.
class Pathfinder {
 public:
  virtual ~Pathfinder() = default;

  // `origin` must last until the next start().
  virtual void start(std::span<const Seed> origin) = 0;

  // Both take the seeds of one target, and use the cheapest.
  virtual Cost cost(std::span<const Seed> target) = 0;
  virtual Path path(std::span<const Seed> target) = 0;
};

// The network and the counters must outlive them.
std::unique_ptr<Pathfinder> dijkstra_paths(Network& network, Direction, Counters& counters);
std::unique_ptr<Pathfinder> astar_paths(Network& network, Direction, Counters& counters);
std::unique_ptr<Pathfinder> hierarchy_paths(Network& network, Direction, Counters& counters);

// For a network that has a closure and NewTurns. It needs the open network's hierarchy.
std::unique_ptr<Pathfinder> detour_paths(Network& network, Direction, Counters& counters);

// Reads paths back from the costs that a wavefront has left, so that no search need keep parents.
class Tracer {
 public:
  Tracer(Network& network, Direction direction)
      : reversed_(network.get<Graph>(reverse(direction))), visited_(reversed_.node_count()) {}

  Path trace(const Distances& distances, std::span<const Seed> origin,
             std::span<const Seed> target);

 private:
  const Graph& reversed_;
  Marks visited_;
};

}  // namespace roadknn
