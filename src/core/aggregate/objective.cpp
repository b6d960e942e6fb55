#include "core/aggregate/objective.h"

namespace roadknn {

Objective::Objective(Network& on, const Group& of, const Sites& among, Cost max_cost)
    : network(on), group(of), sites(among), direct_(of.size()) {
  costs_.fill(direct_);
  set_upper_bound(max_cost);
}

// A lower bound is summed in another order than the cost that it bounds, and may round above it.
void Objective::set_upper_bound(Cost cost) { bound_ = cost * (1 + 1e-10); }

Cost Objective::limit(size_t member, Cost others) const {
  const double weight = group.members[member].weight;
  if (weight == 0) return unreachable;
  return (group.aggregate == Aggregate::sum ? std::max(0.0, bound_ - others) : bound_) / weight;
}

std::span<const Objective::Approach> Objective::open(Site site) {
  stop::poll();
  site_ = site;
  edge_ = sites.edge[site];
  if (is_edge()) {
    const Link link = network.topology().links[edge_];
    approaches_[0].assign({{link.tail, 0}});
    approaches_[1].assign({{link.head, 0}});
    for (size_t member = 0; member < group.size(); ++member)
      direct_[member] = group.members[member].position.edge == edge_ ? 0 : unreachable;
    profile_.set(group, edge_, street_cost(network, edge_, group.direction), costs_[0], costs_[1]);
    return approaches_;
  }

  approaches_[0].clear();
  std::ranges::fill(direct_, unreachable);
  for (const Position& entrance : entrances(site)) {
    stop::poll();
    for (const End& end : arrivals(network, entrance, group.direction))
      approaches_[0].push_back(end);
    if (!entrance.inside_edge()) continue;
    for (size_t member = 0; member < group.size(); ++member) {
      const Cost cost = along(network, group.members[member].position, entrance, group.direction);
      direct_[member] = std::min(direct_[member], cost);
    }
  }
  return std::span(approaches_).first(1);
}

}  // namespace roadknn
