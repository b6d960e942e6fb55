#include "core/aggregate/surveyor.h"

namespace roadknn {

Surveyor::Surveyor(Goal& goal, Counters& counters)
    : goal_(goal), counters_(counters), line_(goal.network.get<StraightLine>()) {
  const Direction direction = goal.group.direction;
  searches_.reserve(goal.group.size());
  for (const Member& member : goal.group.members) {
    starts_.push_back(departures(goal.network, member.position, direction));
    searches_.emplace_back(goal.network, direction, counters).start(starts_.back());
  }
}

uint32_t Surveyor::survey(Site site) {
  const Group& group = goal_.group;
  const std::span<const Goal::Side> sides = goal_.open(site);
  for (size_t side = 0; side < sides.size(); ++side)
    for (uint32_t member = 0; member < group.size(); ++member) {
      const Cost bound = line_.bound(starts_[member], std::span(sides[side]));
      goal_.costs(side)[member] = bound;
    }
  if (goal_.hopeless(goal_.lower_bound())) return none;

  Cost total = goal_.floor();
  for (uint32_t i = 0; i < group.size(); ++i) {
    const auto member = static_cast<uint32_t>((first_ + i) % group.size());
    const Cost share = group.weigh(member, goal_.floor(member));
    const Cost others = group.aggregate == Aggregate::sum ? total - share : total;
    for (size_t side = 0; side < sides.size(); ++side)
      goal_.costs(side)[member] = searches_[member].cost(sides[side], goal_.limit(member, others));
    check_memory(counters_);
    total = group.combine(others, group.weigh(member, goal_.floor(member)));
    if (goal_.hopeless(total)) {
      first_ = member;
      return total == unreachable ? member : none;
    }
  }
  goal_.judge();
  return none;
}

}  // namespace roadknn
