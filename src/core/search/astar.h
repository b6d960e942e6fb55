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
        distances_(graph_.node_count()),
        queue_(counters) {}

  void start(std::span<const Seed> origin) {
    distances_.clear();
    queue_.clear();
    aim(origin);
    for (const Seed& seed : origin) reach(seed.node, seed.cost);
  }

  // The cost to the cheapest seed of `target`, or `unreachable`. If that is above `limit`, the
  // search may stop early and return some lower bound that is above `limit` too.
  Cost cost(std::span<const Seed> target, Cost limit = unreachable) {
    Cost best = unreachable;
    bool known = true;
    for (const Seed& seed : target) {
      best = std::min(best, distances_[seed.node] + seed.cost);
      known = known && distances_[seed.node] + bound(seed.node) <= queue_.top_key();
    }
    if (known) return best;

    aim(target);
    while (queue_.top_key() < best && queue_.top_key() <= limit) {
      stop::poll();
      const auto [key, cost, node] = queue_.pop();
      if (cost > distances_[node]) continue;
      ++counters_.settled;
      for (const Arc& arc : graph_.out[node])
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
    Node node;
  };

  void aim(std::span<const Seed> target) {
    target_.assign(target.begin(), target.end());
    std::ranges::sort(target_, {}, [](Seed seed) { return std::pair(seed.node, seed.cost); });
    destination_ = line_.destination(target_);
    queue_.rekey([&](Entry& entry) {
      entry.key = entry.cost + bound(entry.node);
      return entry.cost == distances_[entry.node];
    });
  }

  Cost bound(Node node) const { return line_.bound(node, destination_); }

  Cost last_leg(Node node) const {
    const auto seed = std::ranges::lower_bound(target_, node, {}, &Seed::node);
    return seed != target_.end() && seed->node == node ? seed->cost : unreachable;
  }

  bool reach(Node node, Cost cost) {
    if (!distances_.improve(node, cost)) return false;
    queue_.push({cost + bound(node), cost, node});
    return true;
  }

  const Graph& graph_;
  const StraightLine& line_;
  Counters& counters_;
  Storage distances_;
  Queue<Entry> queue_;
  std::vector<Seed> target_;  // by node, then cost
  Destination destination_;
};

}  // namespace roadknn
