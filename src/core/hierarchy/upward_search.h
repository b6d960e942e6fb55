// The upward search. It only meets ancestors of its start, and each of them has its own depth, so
// it needs no queue and no per-vertex memory: a cost and a bit for each depth will do.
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

  // Calls visit(step) for each vertex reached, from the bottom up, and goes on from it if that
  // returns true. `ends` are one vertex, or the two of one edge.
  template <class Visit>
  void run(std::span<const End> ends, Visit visit) {
    for (const End& end : ends) {
      const Rank rank = hierarchy_.rank[end.vertex];
      const uint32_t depth = hierarchy_.depth[rank];
      reach(rank, depth, end.cost);
      reached_[depth / 64] |= uint64_t{1} << depth % 64;
    }
    for (size_t word = reached_.size(); word-- > 0;) {
      uint64_t bits = std::exchange(reached_[word], 0);  // the word in hand stays in a register
      while (bits != 0) {
        const auto bit = static_cast<uint32_t>(63 - std::countl_zero(bits));
        bits ^= uint64_t{1} << bit;
        const auto depth = static_cast<uint32_t>(word * 64 + bit);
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

  // Overwrites `steps` with the hub label of `ends`, by ascending rank: the vertices above them,
  // less those that prove cheaper to reach by going higher and coming down.
  void label(std::span<const End> ends, std::vector<Step>& steps) {
    steps.clear();
    run(ends, [&](const Step& step) {
      steps.push_back(step);
      return true;
    });
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      Cost best = step->cost;
      for (const UpArc& arc : back_[step->rank]) best = std::min(best, cost_[arc.depth] + arc.cost);
      cost_[step->depth] = best;
    }
    std::erase_if(steps, [&](const Step& step) {
      return std::exchange(cost_[step.depth], unreachable) < step.cost;
    });
  }

 private:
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
};

}  // namespace roadknn
