// Costs from the contraction hierarchy. One upward search runs from the origin, and one on the
// reversed graph from each target. The two meet at the highest node of a shortest path.
#pragma once

#include "core/hierarchy/upward_search.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

class HierarchyOracle {
 public:
  HierarchyOracle(Network& network, Direction direction, Counters& counters)
      : from_origin_(network, direction),
        from_poi_(network, reverse(direction)),
        counters_(counters),
        to_rank_(network.node_count()) {}

  void start(std::span<const Seed> origin) {
    to_rank_.clear();
    from_origin_.run(origin, [&](const UpwardSearch::Step& step) {
      ++counters_.settled;
      to_rank_.lower(step.rank, step.cost);
      return true;
    });
  }

  Cost cost(std::span<const Seed> poi) {
    Cost least = unreachable;
    for (const Seed& seed : poi) {
      stop::poll();
      from_poi_.run({&seed, 1}, [&](const UpwardSearch::Step& step) {
        if (step.cost >= least) return false;
        ++counters_.settled;
        least = std::min(least, to_rank_[step.rank] + step.cost);
        return true;
      });
    }
    return least;
  }

 private:
  UpwardSearch from_origin_, from_poi_;
  Counters& counters_;
  Distances to_rank_;
};

}  // namespace roadknn
