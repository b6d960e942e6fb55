// One Dijkstra search for each member, all growing together.
#pragma once

#include "core/aggregate/algorithms.h"
#include "core/search/dijkstra.h"
#include "core/search/sparse_distances.h"

namespace roadknn {

class Expansion {
 public:
  Expansion(const Objective& objective, Counters& counters);

  // The venues in the order in which some member reached them. Those on the members' own edges come
  // first.
  const std::vector<Venue>& seen() const { return seen_; }

  // No venue that is still unseen costs the group less than this.
  Cost threshold() const {
    return objective_.group.total([&](size_t member) { return frontiers_[member]; });
  }

  // The member's cost for one approach to a venue if `exact`, and a lower bound on it if not.
  struct Estimate {
    Cost cost;
    bool exact;
  };
  Estimate estimate(size_t member, std::span<const Seed> approach) const {
    Cost best = unreachable;
    for (const Seed& seed : approach)
      best = std::min(best, searches_[member].distances()[seed.node] + seed.cost);
    if (approach.empty() || best <= frontiers_[member]) return {best, true};
    return {frontiers_[member], false};
  }

  // Settles some more nodes, and returns those of them that every member has now settled.
  std::span<const Node> grow();

 private:
  struct Pending {
    Cost key;
    uint32_t member;
  };

  void see(Node node);
  void queue_up(uint32_t member);

  const Objective& objective_;
  Counters& counters_;
  std::vector<BasicDijkstra<SparseDistances>> searches_;
  std::vector<Cost> frontiers_;
  std::vector<double> paces_;
  Queue<Pending> pending_;
  uint64_t settled_ = 0;
  Scratch<uint16_t> visits_;  // by node
  Marks is_seen_;
  std::vector<Venue> seen_;
  std::vector<Node> complete_;
};

}  // namespace roadknn
