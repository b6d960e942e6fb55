// A* from one origin to target after target. The bound is consistent, so what has been settled is
// final for every target, and turning to a new one only gives the queue new keys.
#pragma once

#include "core/graph/graph.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"
#include "core/search/sparse_distances.h"
#include "core/search/straight_line.h"

namespace roadknn {

// `Storage` is Distances or SparseDistances. Call StraightLine::require() before making one.
template <class Storage = Distances>
class AStar {
 public:
  AStar(Network& network, Direction direction, Counters& counters)
      : graph_(network.get<Graph>(direction)),
        line_(network.get<StraightLine>()),
        counters_(counters),
        distances_(graph_.vertex_count()),
        queue_(counters) {}

  void start(std::span<const End> origin) {
    distances_.clear();
    queue_.clear();
    aim(origin);
    for (const End& end : origin) reach(end.vertex, end.cost);
  }

  // The cost to the cheapest end of `target`, or `unreachable`. If that is above `limit`, the
  // search may stop early and return some lower bound that is above `limit` too.
  Cost cost(std::span<const End> target, Cost limit = unreachable) {
    Cost best = unreachable;
    bool known = true;
    for (const End& end : target) {
      best = std::min(best, distances_[end.vertex] + end.cost);
      known = known && distances_[end.vertex] + bound(end.vertex) <= queue_.top_key();
    }
    if (known) return best;

    aim(target);
    while (queue_.top_key() < best && queue_.top_key() <= limit) {
      stop::poll();
      const auto [key, cost, vertex] = queue_.pop();
      if (cost > distances_[vertex]) continue;
      ++counters_.settled;
      for (const Arc& arc : graph_.out[vertex])
        if (reach(arc.head, cost + arc.cost))
          best = std::min(best, cost + arc.cost + last_leg(arc.head));
    }
    return std::min(best, queue_.top_key());
  }

  // Final along a shortest path to each target whose cost has been found.
  const Storage& distances() const { return distances_; }

 private:
  struct Entry {
    Cost key, cost;
    Vertex vertex;
  };

  void aim(std::span<const End> target) {
    target_.assign(target.begin(), target.end());
    std::ranges::sort(target_, {}, [](End end) { return std::pair(end.vertex, end.cost); });
    goal_ = line_.goal(target_);
    queue_.rekey([&](Entry& entry) {
      entry.key = entry.cost + bound(entry.vertex);
      return entry.cost == distances_[entry.vertex];
    });
  }

  Cost bound(Vertex vertex) const { return line_.bound(vertex, goal_); }

  Cost last_leg(Vertex vertex) const {
    const auto end = std::ranges::lower_bound(target_, vertex, {}, &End::vertex);
    return end != target_.end() && end->vertex == vertex ? end->cost : unreachable;
  }

  bool reach(Vertex vertex, Cost cost) {
    if (!distances_.improve(vertex, cost)) return false;
    queue_.push({cost + bound(vertex), cost, vertex});
    return true;
  }

  const Graph& graph_;
  const StraightLine& line_;
  Counters& counters_;
  Storage distances_;
  Queue<Entry> queue_;
  std::vector<End> target_;  // by vertex, then cost
  Destination goal_;
};

}  // namespace roadknn
