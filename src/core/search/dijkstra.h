#pragma once

#include "core/graph/graph.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// Dijkstra's algorithm, one node at a time. `Storage` is Distances or SparseDistances, and `Arcs`
// is Graph or IncidentArcs.
template <class Storage, class Arcs = Graph>
class BasicDijkstra {
 public:
  BasicDijkstra(const Arcs& graph, Counters& counters)
      : graph_(graph), counters_(counters), distances_(graph.node_count()), queue_(counters) {}

  void start(std::span<const Seed> seeds) {
    distances_.clear();
    queue_.clear();
    for (const Seed& seed : seeds) reach(seed.node, seed.cost);
  }

  // The cost of the next node to be settled; `unreachable` when none is left.
  Cost frontier() {
    return queue_.top_key([&](const Entry& entry) { return entry.key > distances_[entry.node]; });
  }

  // Needs frontier() to have found a node. Calls improved(arc) for each arc that gave its
  // head a better cost.
  template <class Improved>
  NodeCost settle(Improved improved) {
    const auto [cost, node] = queue_.pop();
    ++counters_.settled;
    for (const Arc& arc : graph_.arcs_from(node))
      if (reach(arc.head, cost + arc.cost)) improved(arc);
    return {node, cost};
  }

  NodeCost settle() {
    return settle([](const Arc&) {});
  }

  // Final for the nodes that cost no more than frontier().
  const Storage& distances() const { return distances_; }

 private:
  struct Entry {
    Cost key;
    Node node;
  };

  bool reach(Node node, Cost cost) {
    if (!distances_.improve(node, cost)) return false;
    graph_.prefetch(node);
    if constexpr (std::is_same_v<Storage, Distances>) distances_.prefetch_around(node);
    queue_.push({cost, node});
    return true;
  }

  const Arcs& graph_;
  Counters& counters_;
  Storage distances_;
  Queue<Entry> queue_;
};

using Dijkstra = BasicDijkstra<Distances>;

}  // namespace roadknn
