#include "core/aggregate/objective.h"

namespace roadknn {

Objective::Objective(Network& on, const Group& of, const Venues& among, Cost max_cost)
    : network(on), group(of), venues(among), direct_(of.size()), profile_(on, of, costs_) {
  costs_.fill(direct_);
  set_upper_bound(max_cost);
}

// A lower bound is summed in another order than the cost that it bounds, and may round above it.
static Cost with_margin(Cost cost) { return cost * (1 + 1e-10); }

void Objective::set_upper_bound(Cost cost) { bound_ = with_margin(cost); }
void Objective::set_horizon(Cost cost) { horizon_ = with_margin(cost); }

Cost Objective::limit(size_t member, Cost others) const {
  const double weight = group.members[member].weight;
  if (weight == 0) return unreachable;
  return (group.aggregate == Aggregate::sum ? std::max(0.0, bound_ - others) : bound_) / weight;
}

std::vector<Venue> Objective::venues_beside_members() const {
  std::vector<Venue> all;
  for (const Member& member : group.members) {
    stop::poll();
    each_venue_beside(member, [&](Venue venue) { all.push_back(venue); });
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

std::span<const Objective::Approach> Objective::open(Venue venue) {
  stop::poll();
  venue_ = venue;
  edge_ = venues.edge[venue];
  approach_count_ = 0;
  std::ranges::fill(direct_, unreachable);
  if (is_edge()) {
    for (const Traversal& way : profile_.open(edge_)) {
      Approach& approach = approaches_[approach_count_++];
      approach.clear();
      each_exit(network, way.dart, reverse(group.direction),
                [&](Seed entry) { approach.push_back(entry); });
    }
    for (const EdgeProfile::MemberPoint& at : profile_.members_on(edge_))
      direct_[at.member] = at.access_cost;
    return std::span(approaches_).first(approach_count_);
  }

  Approach& approach = approaches_[approach_count_++];
  approach.clear();
  for (const Position& entrance : entrances(venue)) {
    stop::poll();
    add_arrivals(network, entrance, group.direction, approach);
    each_edge_point(network, entrance, [&](const EdgePoint& to) {
      for (const EdgeProfile::MemberPoint& from : profile_.members_on(to.edge))
        direct_[from.member] = std::min(
            direct_[from.member], Traversals(network, to.edge, group.direction).along(from, to));
    });
  }
  return std::span(approaches_).first(1);
}

}  // namespace roadknn
