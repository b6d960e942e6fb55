// The candidates: the POIs that an A* search is steering towards. POIs are *admitted* as candidates
// in order of their lower bound from the origin, so every other POI costs at least radius(). A
// candidate is *live* until its cost is certain, and is then *retired*.
#pragma once

#include "core/nearest/guides.h"

namespace roadknn {

// Candidates are numbered as they are admitted.
using Candidate = uint32_t;

template <class Guide>
class KnownRegion {
 public:
  // With more live candidates than this, bounding each costs more than it saves. The region then
  // stops growing: one last candidate stands for all the remaining POIs, and the search looks for
  // those in every direction, as Dijkstra's algorithm would.
  static constexpr size_t most = 256;

  KnownRegion(PoiLayer& layer, Direction direction)
      : guide_(layer, direction), costs_(layer.pois().size()) {}

  void start(const Query& query) {
    guide_.start(query);
    admitted_.clear();
    live_.clear();
    costs_.clear();
    radius_ = guide_.frontier();
    due_ = unreachable;
    outside_ = none;
  }

  // `unreachable` when there is nothing left to admit.
  Cost radius() const { return radius_; }
  std::span<const Candidate> live() const { return live_; }
  bool is_retired(Candidate candidate) const { return admitted_[candidate].retired; }

  // Null for the candidate that stands for all POIs outside the region.
  const typename Guide::Target* destination(Candidate candidate) const {
    return candidate != outside_ ? &admitted_[candidate].destination : nullptr;
  }

  // A lower bound on the POIs outside the region, by way of a node that is reached at `cost`.
  Cost key_beyond(Cost cost) const { return outside_ == none ? radius_ : key_outside(cost); }

  [[gnu::always_inline]] void prefetch(Node node) const { guide_.prefetch(node); }

  Candidate admit() {
    stop::poll();
    const auto candidate = static_cast<Candidate>(admitted_.size());
    if (live_.size() < most) {
      const Poi poi = guide_.take();
      admitted_.push_back({guide_.destination(poi), radius_, poi});
      due_ = std::min(due_, costs_[poi]);
      radius_ = guide_.frontier();
    } else {
      admitted_.push_back({{}, radius_ * (1 - slope), none});
      outside_ = candidate;
      radius_ = unreachable;
    }
    live_.push_back(candidate);
    return candidate;
  }

  // The A* key: a lower bound on the candidate's cost by way of `via`, which never falls along a
  // path. The guide may stop tightening the bound once it is above `enough`.
  Cost key(NodeCost via, Candidate candidate, Cost enough = unreachable) const {
    if (candidate == outside_) [[unlikely]]
      return key_outside(via.cost);
    return via.cost + guide_.bound(via.node, admitted_[candidate].destination, enough - via.cost);
  }

  struct Estimate {
    Cost key = unreachable;
    Cost runner_up = unreachable;  // no other live candidate has a lower key
    Candidate candidate = none;
  };

  // Updates `best` with one more candidate. With landmarks, it stops at the first one that
  // shows the candidate to be neither the best nor the runner-up.
  void consider(Estimate& best, NodeCost via, Candidate candidate) const {
    const Cost its = key(via, candidate, best.runner_up);
    best.candidate = its < best.key ? candidate : best.candidate;
    best.runner_up = std::min(best.runner_up, std::max(its, best.key));
    best.key = std::min(best.key, its);
  }

  // The live candidate with the least key.
  Estimate estimate(NodeCost via) const {
    Estimate best;
    for (const Candidate candidate : live_) {
      if (const Cost floor = admitted_[candidate].floor; floor >= best.key) {
        best.runner_up = std::min(best.runner_up, floor);
        break;
      }
      consider(best, via, candidate);
    }
    return best;
  }

  // Records that the POI can be reached at `cost`, and returns whether that is its best so far.
  bool reach(Poi poi, Cost cost) {
    due_ = std::min(due_, cost);
    return costs_.improve(poi, cost);
  }

  // Retires the candidates that cost less than `level`, the search's least key, and returns whether
  // there were any. One that costs exactly that stays, so that all its shortest paths are followed.
  bool retire(Cost level) { return due_ < level && retire_due(level); }

 private:
  static constexpr double slope = 1e-6;

  struct Admitted {
    typename Guide::Target destination;
    Cost floor;  // the radius when it was admitted; none of its keys is lower
    Poi poi;
    bool retired = false;
  };

  // The key for the POIs outside a region that has stopped growing: the node's cost, or the final
  // radius if that is greater. All nodes within the radius would tie, so a slight slope keeps the
  // cheaper ones first.
  Cost key_outside(Cost cost) const {
    return std::max(cost, guide_.frontier() - slope * (guide_.frontier() - cost));
  }

  bool retire_due(Cost level) {
    due_ = unreachable;
    return 0 < std::erase_if(live_, [&](Candidate candidate) {
             if (candidate == outside_) return false;
             Admitted& each = admitted_[candidate];
             each.retired = costs_[each.poi] < level;
             if (!each.retired) due_ = std::min(due_, costs_[each.poi]);
             return each.retired;
           });
  }

  Guide guide_;
  std::vector<Admitted> admitted_;
  std::vector<Candidate> live_;
  Distances costs_;  // by POI
  Cost radius_ = 0;
  Cost due_ = 0;  // no live candidate has been reached for less
  Candidate outside_ = none;
};

}  // namespace roadknn
