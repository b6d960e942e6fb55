// The split points of Yiu, Mamoulis and Papadias, for edges whose two directions differ. Cut the
// edge wherever a member stands. On each stretch every member's cost is concave, so a sum is least
// at an end of one. So is a maximum, unless both directions are open and cost something: then it
// may be least where the dearest of those who come from one end meets the dearest from the other.
#include "core/aggregate/edge_profile.h"

namespace roadknn {

EdgeProfile::Low EdgeProfile::lowest() {
  stops_.assign({0, 1});
  for (const Member& member : group_->members)
    if (member.position.edge == edge_) stops_.push_back(member.position.fraction);
  std::ranges::sort(stops_);
  stops_.erase(std::unique(stops_.begin(), stops_.end()), stops_.end());

  const bool may_dip = group_->aggregate == Aggregate::max &&
                       std::min(street_.forward, street_.backward) > 0 &&
                       std::max(street_.forward, street_.backward) != unreachable;
  Low low{total(0), 0};
  for (size_t i = 1; i < stops_.size(); ++i) {
    stop::poll();
    if (may_dip) try_crossings(stops_[i - 1], stops_[i], low);
    try_spot(stops_[i], low);
  }
  return low;
}

void EdgeProfile::try_spot(double fraction, Low& low) const {
  if (const Cost here = total(fraction); here < low.cost) low = {here, fraction};
}

void EdgeProfile::try_crossings(double start, double end, Low& low) {
  const EdgeCost stretch{along(street_, start, end), along(street_, end, start)};
  if (stretch.forward == 0 || stretch.backward == 0) return;  // too short to tell from its ends

  Cost floor = 0;
  tents_.clear();
  for (size_t member = 0; member < group_->size(); ++member) {
    const Cost a = cost(member, start);
    const Cost b = cost(member, end);
    floor = std::max(floor, group_->weigh(member, std::min(a, b)));
    const double peak = (b + stretch.backward - a) / (stretch.forward + stretch.backward);
    tents_.push_back({a, b, group_->members[member].weight, std::clamp(peak, 0.0, 1.0)});
  }
  if (floor >= low.cost) return;

  // A member whose peak is no higher than the floor is nowhere the only dearest.
  std::erase_if(tents_, [&](const Tent& tent) {
    return tent.weight * (tent.at_start + tent.peak * stretch.forward) <= floor;
  });
  std::ranges::sort(tents_, {}, &Tent::peak);
  const std::span<const Tent> tents = tents_;
  for (size_t i = 1; i < tents.size(); ++i) {
    stop::poll();
    if (tents[i - 1].peak == tents[i].peak) continue;
    const double share = crossing(tents.first(i), tents.subspan(i), stretch);
    if (share > 0 && share < 1) try_spot(start + share * (end - start), low);
  }
}

// Where the highest of the rising lines meets the highest of the falling ones. Any two lines meet
// no higher than that, so Newton's method climbs to it: at each level it takes the two lines that
// leave the least room below that level. Equal weights need one step.
double EdgeProfile::crossing(std::span<const Tent> falling, std::span<const Tent> rising,
                             EdgeCost stretch) {
  for (Cost level = 0;;) {
    const Tent& up = *std::ranges::min_element(
        rising, {}, [&](const Tent& tent) { return level / tent.weight - tent.at_start; });
    const Tent& down = *std::ranges::min_element(
        falling, {}, [&](const Tent& tent) { return level / tent.weight - tent.at_end; });
    const double share =
        (down.weight * (down.at_end + stretch.backward) - up.weight * up.at_start) /
        (up.weight * stretch.forward + down.weight * stretch.backward);
    const Cost met = up.weight * (up.at_start + share * stretch.forward);
    if (!(met > level)) return share;
    level = met;
  }
}

}  // namespace roadknn
