// A group's cost along one edge, given what each member pays to enter each of its traversals.
#pragma once

#include "core/aggregate/group.h"

namespace roadknn {

class EdgeProfile {
 public:
  // By traversal and then by member. With lower bounds in it, all results are lower bounds.
  using Table = std::array<std::vector<Cost>, Traversals::most>;

  struct MemberPoint : EdgePoint {
    uint32_t member;
  };

  struct Low {
    Cost cost;
    double fraction;
  };

  // All three must outlive it. The caller fills `entry_costs` after each open().
  EdgeProfile(const Network& network, const Group& group, const Table& entry_costs);

  // The members who can travel inside the edge without passing a node, in ascending order.
  std::span<const MemberPoint> members_on(Edge edge) const;

  const Traversals& open(Edge edge);

  // By way of either end, or straight along the edge for a member who stands on it.
  Cost cost(size_t member, const EdgePoint& to) const;

  // What the whole group pays to meet at a fraction.
  Cost total(double fraction) const;

  // The best place on the edge, its ends included. Of equally good split points, the first.
  Low lowest();

 private:
  // What a member pays over a stretch by entering it at one end: `entry` at that end, and `rise`
  // more at the other.
  struct Ramp {
    Cost entry = unreachable, rise = 0;
  };

  // A member's cost over a stretch with nobody inside it. It rises from both ends to a peak, so its
  // graph has the shape of a tent.
  struct Tent {
    Ramp from_start, from_end;
    double weight;
    double peak;  // as a share of the stretch
  };

  Cost cost_by(size_t member, size_t way, double entered_at, double fraction) const;
  Ramp best_ramp(size_t member, bool towards_head, double start, double end) const;
  void try_point(double fraction, Low& low) const;
  void try_stretch(double start, double end, Low& low);
  void try_crossings(double start, double end, Low& low);
  static double crossing(std::span<const Tent> falling, std::span<const Tent> rising);

  const Network& network_;
  const Group& group_;
  const Table& entry_costs_;
  std::vector<MemberPoint> member_points_;  // by edge

  Edge edge_ = none;
  Traversals ways_;
  std::vector<std::span<const MemberPoint>> points_of_;  // by member, on the open edge
  std::vector<double> splits_, cuts_;
  std::vector<Tent> tents_;
};

}  // namespace roadknn
