// A group's cost along one edge, given what each member pays to reach its two ends.
#pragma once

#include "core/aggregate/group.h"

namespace roadknn {

class EdgeProfile {
 public:
  struct Low {
    Cost cost;
    double fraction;
  };

  // With lower bounds in the spans, all results are lower bounds. The spans are not copied.
  void set(const Group& group, Edge edge, EdgeCost street, std::span<const Cost> to_tail,
           std::span<const Cost> to_head) {
    group_ = &group;
    edge_ = edge;
    street_ = street;
    to_tail_ = to_tail;
    to_head_ = to_head;
  }

  // By way of either end, or straight along the edge for a member who stands on it.
  Cost cost(size_t member, double fraction) const {
    const Cost by_an_end = std::min(to_tail_[member] + along(street_, 0, fraction),
                                    to_head_[member] + along(street_, 1, fraction));
    const Position& position = group_->members[member].position;
    if (position.edge != edge_) return by_an_end;
    return std::min(by_an_end, along(street_, position.fraction, fraction));
  }

  Cost total(double fraction) const {
    return group_->total([&](size_t member) { return cost(member, fraction); });
  }

  // The best spot on the edge, its ends included. Of equally good split points, the first.
  Low lowest();

 private:
  // One member's cost over a stretch with nobody inside it: it rises from both ends to a peak.
  struct Tent {
    Cost at_start, at_end;
    double weight;
    double peak;  // as a share of the stretch
  };

  void try_spot(double fraction, Low& low) const;
  void try_crossings(double start, double end, Low& low);
  static double crossing(std::span<const Tent> falling, std::span<const Tent> rising,
                         EdgeCost stretch);

  const Group* group_ = nullptr;
  Edge edge_ = none;
  EdgeCost street_{};
  std::span<const Cost> to_tail_, to_head_;
  std::vector<double> stops_;
  std::vector<Tent> tents_;
};

}  // namespace roadknn
