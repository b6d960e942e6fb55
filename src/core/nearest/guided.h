// What SWH, LBC and ISSMTA* have in common: a single A* wavefront, steered towards the candidates
// of a KnownRegion. All three settle the same nodes, and differ only in how they queue them.
#pragma once

#include "core/graph/graph.h"
#include "core/nearest/known_region.h"

namespace roadknn {

template <class Self, class Guide>
class Guided : public BestFirst<Self> {
 public:
  Guided(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst<Self>(counters),
        counters_(counters),
        region_(layer, direction),
        graph_(layer.network().get<Graph>(direction)),
        targets_(layer.get<Targets>(direction)),
        distances_(graph_.node_count()) {}

  const Distances* distances() const final { return &distances_; }

 protected:
  // This and settle() call reached(node_cost) for each node whose cost they lower.
  template <class Reached>
  void push_seeds(const Query& query, Reached reached) {
    distances_.clear();
    for (const Seed& at : query.seeds) {
      stop::poll();
      if (distances_.improve(at.node, at.cost)) reached(at);
    }
  }

  template <class Reached>
  void settle(NodeCost at, Reached reached) {
    arrive(at);
    for (const Arc& arc : graph_.out[at.node])
      if (const NodeCost next{arc.head, at.cost + arc.cost}; improve(next)) {
        graph_.prefetch(next.node);
        region_.prefetch(next.node);
        reached(next);
      }
  }

  // The two steps of settle(), for a search that follows the arcs itself.
  void arrive(NodeCost at) {
    ++counters_.settled;
    for (const Targets::Entrance& entrance : targets_.at[at.node])
      if (const Cost cost = at.cost + entrance.cost; region_.reach(entrance.poi, cost))
        this->report(entrance.poi, cost);
  }

  bool improve(NodeCost next) {
    if (!distances_.improve(next.node, next.cost)) return false;
    distances_.prefetch_around(next.node);
    return true;
  }

  // Whether the node has since been reached for less.
  bool is_stale(NodeCost at) const { return at.cost > distances_[at.node]; }

  Counters& counters_;
  KnownRegion<Guide> region_;

 private:
  const Graph& graph_;
  const Targets& targets_;
  Distances distances_;
};

}  // namespace roadknn
