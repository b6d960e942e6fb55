// The POIs that a goal-directed search is steering by. They are admitted in order of their lower
// bound from the origin, so any other costs at least radius(), and are retired once their cost is
// certain.
#pragma once

#include "core/nearest/guides.h"

namespace roadknn {

// Candidates are numbered as they are admitted.
using Candidate = uint32_t;

template <class Guide>
class KnownRegion {
 public:
  // With more candidates than this around a wavefront, measuring them costs more than it saves.
  // The next to be admitted then stands for everything outside the region, which grows no more.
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

  // Null for the candidate that stands for everything outside the region.
  const typename Guide::Target* goal(Candidate candidate) const {
    return candidate != outside_ ? &admitted_[candidate].goal : nullptr;
  }

  // A lower bound on every POI that has no goal here, by way of a node that costs `cost`.
  Cost key_beyond(Cost cost) const { return outside_ == none ? radius_ : key_outside(cost); }

  [[gnu::always_inline]] void prefetch(Node node) const { guide_.prefetch(node); }

  Candidate admit() {
    stop::poll();
    const auto candidate = static_cast<Candidate>(admitted_.size());
    if (live_.size() < most) {
      const Poi poi = guide_.take();
      admitted_.push_back({guide_.goal(poi), radius_, poi});
      due_ = std::min(due_, costs_[poi]);
      radius_ = guide_.frontier();
    } else {
      admitted_.push_back({{}, radius_ * (1 - tilt), none});
      outside_ = candidate;
      radius_ = unreachable;
    }
    live_.push_back(candidate);
    return candidate;
  }

  // A lower bound on the candidate's cost by way of `via`, which never falls along a path. One that
  // is above `enough` may be lower than it could be.
  Cost key(NodeCost via, Candidate candidate, Cost enough = unreachable) const {
    if (candidate == outside_) [[unlikely]]
      return key_outside(via.cost);
    return via.cost + guide_.bound(via.node, admitted_[candidate].goal, enough - via.cost);
  }

  struct Aim {
    Cost key = unreachable;
    Cost rival = unreachable;  // no other live candidate has a lower key
    Candidate candidate = none;
  };

  // A candidate is dropped at the first landmark that rules it out as the best or the rival.
  void consider(Aim& aim, NodeCost via, Candidate candidate) const {
    const Cost its = key(via, candidate, aim.rival);
    aim.candidate = its < aim.key ? candidate : aim.candidate;
    aim.rival = std::min(aim.rival, std::max(its, aim.key));
    aim.key = std::min(aim.key, its);
  }

  // The live candidate with the least key.
  Aim aim(NodeCost via) const {
    Aim best;
    for (const Candidate candidate : live_) {
      if (const Cost floor = admitted_[candidate].floor; floor >= best.key) {
        best.rival = std::min(best.rival, floor);
        break;
      }
      consider(best, via, candidate);
    }
    return best;
  }

  // Notes a way to a POI, and returns whether it is the best so far.
  bool reach(Poi poi, Cost cost) {
    due_ = std::min(due_, cost);
    return costs_.improve(poi, cost);
  }

  // Retires the candidates that cost less than `level`, the search's least key, and returns whether
  // there were any. One that costs exactly that stays, so that all its shortest paths are followed.
  bool retire(Cost level) { return due_ < level && retire_due(level); }

 private:
  static constexpr double tilt = 1e-6;

  struct Admitted {
    typename Guide::Target goal;
    Cost floor;  // the radius when it was admitted; none of its keys is lower
    Poi poi;
    bool retired = false;
  };

  // The greater of the cost and the final radius, tilted so that cheaper nodes still come first.
  Cost key_outside(Cost cost) const {
    return std::max(cost, guide_.frontier() - tilt * (guide_.frontier() - cost));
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
