// The costs of all the nodes within a limit, by rho-stepping (Dong, Gu, Sun and Zhang, 2021). Each
// round expands about the cheapest quarter of the open nodes, in any order. A node whose cost then
// improves is opened again, so the costs end up the same as Dijkstra's. That repeats a little work,
// but needs no priority queue, and a round's memory can all be fetched at once.
#pragma once

#include "core/base/stop.h"
#include "core/graph/graph.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

class Stepping {
 public:
  Stepping(const Graph& graph, Counters& counters)
      : graph_(graph), counters_(counters), distances_(graph.node_count()) {}

  void start(std::span<const Seed> seeds) {
    distances_.clear();
    open_.clear();
    beyond_.clear();
    for (const Seed& seed : seeds)
      if (distances_.improve(seed.node, seed.cost)) beyond_.push_back({seed.node, seed.cost});
  }

  // Goes on to a limit that is no lower than the last. Calls expanded(node) for the nodes that come
  // within it, and followed(arc) for those of their arcs that end within it, each at least once.
  template <class Expanded, class Followed>
  void extend_to(Cost limit, Expanded expanded, Followed followed) {
    limit = std::min(limit, std::numeric_limits<Cost>::max());  // a closed arc is never within it
    move_within(limit, beyond_, open_);
    while (!open_.empty()) {
      counters_.queue_peak = std::max<uint64_t>(counters_.queue_peak, open_.size());
      move_within(low_quartile(), open_, round_);
      counters_.queue_operations += 2 * round_.size();
      drop_stale();
      for (const auto [node, cost] : round_) {
        stop::poll();
        expanded(node);
        for (const Arc& arc : graph_.out[node]) {
          const Cost through = cost + arc.cost;
          if (through <= limit) followed(arc);
          if (distances_.improve(arc.head, through))
            (through <= limit ? open_ : beyond_).push_back({arc.head, through});
        }
      }
      counters_.settled += round_.size();
    }
  }

  // Final where they are within the limit.
  const Distances& distances() const { return distances_; }

 private:
  // The second lowest of a sample of eight.
  Cost low_quartile() const {
    Cost lowest = unreachable;
    Cost second = unreachable;
    for (size_t i = 0; i < 8; ++i) {
      const Cost cost = open_[(2 * i + 1) * open_.size() / 16].cost;
      second = std::min(second, std::max(lowest, cost));
      lowest = std::min(lowest, cost);
    }
    return second;
  }

  // Without a branch, since the outcomes come at random.
  static void move_within(Cost bound, std::vector<NodeCost>& from, std::vector<NodeCost>& to) {
    to.resize(from.size());
    NodeCost* moved = to.data();
    NodeCost* kept = from.data();
    for (const auto [node, cost] : from) {
      const bool is_within = cost <= bound;
      *moved = {node, cost};
      *kept = {node, cost};
      moved += is_within ? 1 : 0;
      kept += is_within ? 0 : 1;
    }
    to.resize(static_cast<size_t>(moved - to.data()));
    from.resize(static_cast<size_t>(kept - from.data()));
  }

  void drop_stale() {
    for (const NodeCost& entry : round_) __builtin_prefetch(&graph_.out.first[entry.node]);
    size_t kept = 0;
    for (const NodeCost entry : round_) {
      graph_.prefetch(entry.node);
      round_[kept] = entry;
      kept += entry.cost == distances_[entry.node] ? 1 : 0;
    }
    round_.resize(kept);
  }

  const Graph& graph_;
  Counters& counters_;
  Distances distances_;
  std::vector<NodeCost> open_, round_;
  std::vector<NodeCost> beyond_;  // the limit
};

}  // namespace roadknn
