#include "core/aggregate/group_cost_search.h"

namespace roadknn {

GroupCostSearch::GroupCostSearch(Objective& objective, MakeMemberPaths* make_paths,
                                 Counters& counters)
    : objective_(objective), line_(objective.network.get<StraightLine>()) {
  const Direction direction = objective.group.direction;
  for (const Member& member : objective.group.members)
    starts_.push_back(departures(objective.network, member.position, direction));
  paths_ = make_paths(objective.network, direction, starts_, counters);
}

uint32_t GroupCostSearch::evaluate(Venue venue) {
  const Group& group = objective_.group;
  const std::span<const Objective::Approach> approaches = objective_.open(venue);
  for (size_t approach = 0; approach < approaches.size(); ++approach)
    for (uint32_t member = 0; member < group.size(); ++member) {
      const Cost bound = line_.bound(starts_[member], std::span(approaches[approach]));
      objective_.costs(approach)[member] = bound;
    }
  if (objective_.prunes(objective_.lower_bound())) return none;

  Cost total = objective_.floor();
  for (uint32_t i = 0; i < group.size(); ++i) {
    const auto member = static_cast<uint32_t>((first_ + i) % group.size());
    const Cost share = group.weigh(member, objective_.floor(member));
    const Cost others = group.aggregate == Aggregate::sum ? total - share : total;
    for (size_t approach = 0; approach < approaches.size(); ++approach)
      objective_.costs(approach)[member] =
          paths_->cost(member, approaches[approach], objective_.limit(member, others));
    total = group.combine(others, group.weigh(member, objective_.floor(member)));
    if (objective_.prunes(total)) {
      first_ = member;
      return total == unreachable ? member : none;
    }
  }
  objective_.evaluate();
  return none;
}

}  // namespace roadknn
