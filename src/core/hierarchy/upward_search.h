// The search that only climbs the hierarchy. From one node it meets only that node's ancestors,
// each at its own depth, so it needs no queue and no memory for each node: a cost and a bit for
// each depth will do. Several seeds are taken in ascending rank. Ranks are a postorder, so once all
// that is reached below a seed's rank has been visited, what is left are ancestors of that seed
// too.
#pragma once

#include <bit>
#include <utility>

#include "core/hierarchy/metric.h"

namespace roadknn {

class UpwardSearch {
 public:
  struct Step {
    Cost cost;
    Rank rank;
    uint32_t depth;
  };

  UpwardSearch(Network& network, Direction direction)
      : hierarchy_(Hierarchy::require(network)),
        arcs_(network.get<Metric>().climbing(direction)),
        back_(network.get<Metric>().climbing(reverse(direction))),
        cost_(hierarchy_.height, unreachable),
        rank_(hierarchy_.height),
        reached_((hierarchy_.height + 63) / 64) {}

  // Calls visit(step) for each node reached, by ascending rank, and goes on from it if that returns
  // true.
  template <class Visit>
  void run(std::span<const Seed> seeds, Visit visit) {
    starts_.clear();
    for (const Seed& seed : seeds) {
      const Rank rank = hierarchy_.rank[seed.node];
      starts_.push_back({seed.cost, rank, hierarchy_.depth[rank]});
    }
    std::ranges::sort(starts_, {}, &Step::rank);
    for (size_t i = 0; i < starts_.size(); ++i) {
      const auto [cost, rank, depth] = starts_[i];
      reach(rank, depth, cost);
      reached_[depth / 64] |= uint64_t{1} << depth % 64;
      visit_below(i + 1 < starts_.size() ? starts_[i + 1].rank : none, visit);
    }
  }

  // Overwrites `steps` with the hub label of `seeds`, by ascending rank: the nodes above them,
  // less those that prove cheaper to reach by going higher and coming down.
  void label(std::span<const Seed> seeds, std::vector<Step>& steps) {
    steps.clear();
    run(seeds, [&](const Step& step) {
      steps.push_back(step);
      return true;
    });
    for (Step& step : std::views::reverse(steps)) {
      Cost best = step.cost;
      for (const UpArc& arc : back_[step.rank])
        best = std::min(best, rank_[arc.depth] == arc.head ? cost_[arc.depth] + arc.cost : best);
      cost_[step.depth] = best;
      rank_[step.depth] = step.rank;
      if (best < step.cost) step.rank = none;
    }
    for (const Step& step : steps) cost_[step.depth] = unreachable;
    std::erase_if(steps, [](const Step& step) { return step.rank == none; });
  }

 private:
  template <class Visit>
  void visit_below(Rank limit, Visit& visit) {
    for (size_t word = reached_.size(); word-- > 0;) {
      uint64_t bits = std::exchange(reached_[word], 0);  // the word in hand stays in a register
      while (bits != 0) {
        const auto bit = static_cast<uint32_t>(63 - std::countl_zero(bits));
        const auto depth = static_cast<uint32_t>(word * 64 + bit);
        if (rank_[depth] >= limit) {
          reached_[word] = bits;
          return;
        }
        bits ^= uint64_t{1} << bit;
        const Step step{std::exchange(cost_[depth], unreachable), rank_[depth], depth};
        if (!visit(step)) continue;
        for (const UpArc& arc : arcs_[step.rank]) {
          reach(arc.head, arc.depth, step.cost + arc.cost);
          const uint64_t mask = uint64_t{1} << arc.depth % 64;
          if (arc.depth / 64 == word)
            bits |= mask;
          else
            reached_[arc.depth / 64] |= mask;
        }
      }
    }
  }

  void reach(Rank rank, uint32_t depth, Cost cost) {
    cost_[depth] = std::min(cost_[depth], cost);
    rank_[depth] = rank;
  }

  const Hierarchy& hierarchy_;
  const Lists<UpArc>& arcs_;
  const Lists<UpArc>& back_;
  std::vector<Cost> cost_;
  std::vector<Rank> rank_;
  std::vector<uint64_t> reached_;
  std::vector<Step> starts_;
};

}  // namespace roadknn
