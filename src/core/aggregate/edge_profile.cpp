// Finds the best point of an edge by the split points of Yiu, Mamoulis and Papadias, extended to
// edges whose two directions differ. Cut the edge wherever a member stands. On each stretch, every
// member's cost is concave, so a sum is least at one end of a stretch. So is a maximum, unless both
// directions are open and cost something. It may then be least inside the stretch, where the
// highest cost of those who come from one end equals the highest of those from the other.
#include "core/aggregate/edge_profile.h"

namespace roadknn {

EdgeProfile::EdgeProfile(const Network& network, const Group& group, const Table& entry_costs)
    : network_(network), group_(group), entry_costs_(entry_costs), points_of_(group.size()) {
  for (uint32_t member = 0; member < group.size(); ++member)
    each_edge_point(network, group.members[member].position, [&](const EdgePoint& point) {
      member_points_.push_back({point, member});
    });
  std::ranges::sort(member_points_, {},
                    [](const MemberPoint& at) { return std::pair(at.edge, at.member); });
}

std::span<const EdgeProfile::MemberPoint> EdgeProfile::members_on(Edge edge) const {
  const auto found = std::ranges::equal_range(member_points_, edge, {}, &MemberPoint::edge);
  return {found.begin(), found.end()};
}

// A member has two points on the edge if the edge is a loop and the member stands at its vertex.
const Traversals& EdgeProfile::open(Edge edge) {
  for (const MemberPoint& at : members_on(edge_)) points_of_[at.member] = {};
  edge_ = edge;
  for (const MemberPoint& at : members_on(edge_)) {
    std::span<const MemberPoint>& own = points_of_[at.member];
    own = {own.empty() ? &at : own.data(), own.size() + 1};
  }
  return ways_ = Traversals(network_, edge, group_.direction);
}

Cost EdgeProfile::cost(size_t member, const EdgePoint& to) const {
  Cost least = unreachable;
  for (size_t i = 0; i < ways_.size(); ++i)
    if (const Traversal& way = ways_[i]; agree(way.heading, to.heading))
      least = std::min(least, entry_costs_[i][member] + way.between(way.start(), to.fraction));
  least += to.access_cost;
  for (const MemberPoint& from : points_of_[member]) least = std::min(least, ways_.along(from, to));
  return least;
}

Cost EdgeProfile::total(double fraction) const {
  const EdgePoint to{edge_, Heading::either, fraction, 0};
  return group_.total([&](size_t member) { return cost(member, to); });
}

EdgeProfile::Low EdgeProfile::lowest() {
  splits_.assign({0, 1});
  for (const MemberPoint& at : members_on(edge_)) splits_.push_back(at.fraction);
  std::ranges::sort(splits_);
  splits_.erase(std::unique(splits_.begin(), splits_.end()), splits_.end());

  const auto is_paid = [&](bool towards_head) {
    return std::ranges::any_of(ways_, [&](const Traversal& way) {
      return way.towards_head == towards_head && way.cost > 0 && way.cost != unreachable;
    });
  };
  const bool may_dip = group_.aggregate == Aggregate::max && is_paid(true) && is_paid(false);
  Low low{total(0), 0};
  for (size_t i = 1; i < splits_.size(); ++i) {
    stop::poll();
    if (may_dip) try_stretch(splits_[i - 1], splits_[i], low);
    try_point(splits_[i], low);
  }
  return low;
}

void EdgeProfile::try_point(double fraction, Low& low) const {
  if (const Cost here = total(fraction); here < low.cost) low = {here, fraction};
}

// The member's cost to `fraction` along one traversal, having joined it no later than `entered_at`.
Cost EdgeProfile::cost_by(size_t member, size_t way, double entered_at, double fraction) const {
  const Traversal& by = ways_[way];
  Cost least = entry_costs_[way][member] + by.between(by.start(), fraction);
  for (const MemberPoint& from : points_of_[member])
    if (agree(from.heading, by.heading) &&
        (by.towards_head ? from.fraction <= entered_at : from.fraction >= entered_at))
      least = std::min(least, from.access_cost + by.between(from.fraction, fraction));
  return least;
}

// Twin edges may give two traversals in the same direction at different costs. The stretch is then
// cut wherever a member's cheaper traversal changes, so that in each part every member has one ramp
// from each end.
void EdgeProfile::try_stretch(double start, double end, Low& low) {
  cuts_.assign({start, end});
  for (size_t way = 1; way < ways_.size(); ++way) {
    if (ways_[way].towards_head != ways_[way - 1].towards_head) continue;
    const double entered_at = ways_[way].towards_head ? start : end;
    for (size_t member = 0; member < group_.size(); ++member)
      if (const auto cut = ways_.overtaking(way, start, end, [&](double fraction, size_t by) {
            return cost_by(member, by, entered_at, fraction);
          }))
        cuts_.push_back(*cut);
  }
  std::ranges::sort(cuts_);
  for (size_t i = 1; i < cuts_.size(); ++i) {
    stop::poll();
    if (cuts_[i - 1] < cuts_[i]) try_crossings(cuts_[i - 1], cuts_[i], low);
    if (i + 1 < cuts_.size()) try_point(cuts_[i], low);
  }
}

EdgeProfile::Ramp EdgeProfile::best_ramp(size_t member, bool towards_head, double start,
                                         double end) const {
  const auto [from, to] = towards_head ? std::pair(start, end) : std::pair(end, start);
  Ramp best;
  for (size_t way = 0; way < ways_.size(); ++way) {
    if (ways_[way].towards_head != towards_head) continue;
    const Ramp ramp{cost_by(member, way, from, from), ways_[way].between(from, to)};
    if (ramp.entry + ramp.rise / 2 < best.entry + best.rise / 2) best = ramp;
  }
  return best;
}

void EdgeProfile::try_crossings(double start, double end, Low& low) {
  Cost floor = 0;
  tents_.clear();
  for (size_t member = 0; member < group_.size(); ++member) {
    const Ramp a = best_ramp(member, true, start, end);
    const Ramp b = best_ramp(member, false, start, end);
    floor = std::max(floor, group_.weigh(member, std::min(a.entry, b.entry)));
    if (floor >= low.cost) return;
    if (a.rise + b.rise == 0) continue;  // level all the way, and so no higher than the floor
    const double peak = (b.entry + b.rise - a.entry) / (a.rise + b.rise);
    tents_.push_back({a, b, group_.members[member].weight, std::clamp(peak, 0.0, 1.0)});
  }

  // The maximum is at least `floor` everywhere, so a member who never pays more cannot decide it.
  std::erase_if(tents_, [&](const Tent& tent) {
    const Cost height = std::min(tent.from_start.entry + tent.peak * tent.from_start.rise,
                                 tent.from_end.entry + (1 - tent.peak) * tent.from_end.rise);
    return tent.weight * height <= floor;
  });
  std::ranges::sort(tents_, {}, &Tent::peak);
  const std::span<const Tent> tents = tents_;
  for (size_t i = 1; i < tents.size(); ++i) {
    stop::poll();
    if (tents[i - 1].peak == tents[i].peak) continue;
    const double share = crossing(tents.first(i), tents.subspan(i));
    if (share > 0 && share < 1) try_point(start + share * (end - start), low);
  }
}

// The share of the stretch at which the highest rising ramp meets the highest falling one. Any
// other two ramps meet at a lower cost, so Newton's method approaches it from below: at each cost
// level it takes the rising and the falling ramp that reach that level soonest, and moves to where
// those meet. Equal weights need one step. Flat ramps are ignored.
double EdgeProfile::crossing(std::span<const Tent> falling, std::span<const Tent> rising) {
  for (Cost level = 0;;) {
    const auto soonest = [&](std::span<const Tent> tents, Ramp Tent::*which) -> const Tent& {
      return *std::ranges::min_element(tents, {}, [&](const Tent& tent) {
        const Ramp& ramp = tent.*which;
        return ramp.rise > 0 ? (level / tent.weight - ramp.entry) / ramp.rise : unreachable;
      });
    };
    const Tent& up = soonest(rising, &Tent::from_start);
    const Tent& down = soonest(falling, &Tent::from_end);
    const Ramp& a = up.from_start;
    const Ramp& b = down.from_end;
    if (a.rise == 0 || b.rise == 0) return 0;
    const double share = (down.weight * (b.entry + b.rise) - up.weight * a.entry) /
                         (up.weight * a.rise + down.weight * b.rise);
    const Cost met = up.weight * (a.entry + share * a.rise);
    if (!(met > level)) return share;
    level = met;
  }
}

}  // namespace roadknn
