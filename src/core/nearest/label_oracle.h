// IER's distance oracle over either kind of labels. It deals with dead ends, whose nodes have no
// label of their own.
#pragma once

#include "core/indexes/label_lists.h"
#include "core/search/queue.h"

namespace roadknn {

// `HubCosts` holds the origin's costs to the hubs that a target's label may list. It provides
//
//   void clear();
//   void add(span<const HubBlock> origin, Cost extra);   for each seed of the origin
//   Cost to_hub(uint32_t hub);
template <class HubCosts>
class LabelOracle {
 public:
  template <class... Arguments>
  LabelOracle(const LabelLists& leaving, const LabelLists& arriving, Counters& counters,
              const Arguments&... of_hubs)
      : leaving_(leaving), arriving_(arriving), counters_(counters), hubs_(of_hubs...) {}

  // The origin's label is seldom in the processor's cache.
  [[gnu::always_inline]] void prefetch(std::span<const Seed> origin) const {
    for (const Seed& seed : origin)
      for (const HubBlock& block : leaving_.label(leaving_.places[seed.node]))
        __builtin_prefetch(&block);
  }

  void start(std::span<const Seed> origin) {
    origin_ = origin;
    hubs_.clear();
    for (const Seed& seed : origin) {
      const LabelLists::Place& from = leaving_.places[seed.node];
      hubs_.add(leaving_.label(from), seed.cost + from.to_anchor);
    }
  }

  Cost cost(std::span<const Seed> poi) {
    Cost least = unreachable;
    for (const Seed& seed : poi) {
      ++counters_.settled;
      const LabelLists::Place& to = arriving_.places[seed.node];
      least = std::min(least, meet(arriving_.label(to), least) + to.to_anchor + seed.cost);
      for (const Seed& from : origin_)
        if (arriving_.places[from.node].first == to.first) [[unlikely]] {
          const Cost within = leaving_.dead_ends.within(from.node, seed.node, arriving_.dead_ends);
          least = std::min(least, from.cost + within + seed.cost);
        }
    }
    return least;
  }

 private:
  // The lesser of `least` and the cheapest path by a hub of the label.
  Cost meet(std::span<const HubBlock> label, Cost least) const {
    const auto lesser = [](Cost a, Cost b) { return a < b ? a : b; };  // without a branch
    for (const HubBlock& block : label) {
      if (block.costs[0] >= least) break;
      const auto by = [&](size_t i) { return hubs_.to_hub(block.hubs[i]) + block.costs[i]; };
      least = lesser(least, lesser(lesser(by(0), by(1)), lesser(by(2), by(3))));
    }
    return least;
  }

  const LabelLists& leaving_;
  const LabelLists& arriving_;
  Counters& counters_;
  HubCosts hubs_;
  std::span<const Seed> origin_;
};

}  // namespace roadknn
