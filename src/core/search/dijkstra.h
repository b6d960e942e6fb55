#pragma once

#include "core/graph/graph.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// Dijkstra's algorithm, one vertex at a time. `Storage` is Distances or SparseDistances.
template <class Storage>
class BasicDijkstra {
 public:
  BasicDijkstra(const Graph& graph, Counters& counters)
      : graph_(graph), counters_(counters), distances_(graph.vertex_count()), queue_(counters) {}

  void start(std::span<const End> ends) {
    distances_.clear();
    queue_.clear();
    for (const End& end : ends) reach(end.vertex, end.cost);
  }

  // The cost of the next vertex to be settled; `unreachable` when none is left.
  Cost frontier() {
    return queue_.top_key([&](const Entry& entry) { return entry.key > distances_[entry.vertex]; });
  }

  // Needs frontier() to have found a vertex. Calls improved(arc) for each arc that gave its
  // head a better cost.
  template <class Improved>
  End settle(Improved improved) {
    const auto [cost, vertex] = queue_.pop();
    ++counters_.settled;
    for (const Arc& arc : graph_.out[vertex])
      if (reach(arc.head, cost + arc.cost)) improved(arc);
    return {vertex, cost};
  }

  End settle() {
    return settle([](const Arc&) {});
  }

  // Final for the vertices that cost no more than frontier().
  const Storage& distances() const { return distances_; }

 private:
  struct Entry {
    Cost key;
    Vertex vertex;
  };

  bool reach(Vertex vertex, Cost cost) {
    if (!distances_.improve(vertex, cost)) return false;
    graph_.prefetch(vertex);
    if constexpr (std::is_same_v<Storage, Distances>) distances_.prefetch_around(vertex);
    queue_.push({cost, vertex});
    return true;
  }

  const Graph& graph_;
  Counters& counters_;
  Storage distances_;
  Queue<Entry> queue_;
};

using Dijkstra = BasicDijkstra<Distances>;

}  // namespace roadknn
