// Branch and bound down the hierarchy's elimination tree, for all members at once. A member who is
// outside a cell must enter it through one of a few ancestors, whose costs are known by then. The
// aggregate of the members' cheapest entries is thus a lower bound for every venue in the cell.
// Only cells near the answer are opened, however many POIs there are and however far apart the
// members.
#include "core/aggregate/algorithms.h"
#include "core/aggregate/venue_cells.h"
#include "core/hierarchy/downward_sweep.h"

namespace roadknn {
namespace {

struct Branch {
  Cost lower_bound;
  Rank cell;
};

// The members' seeds. A member may reach a venue on their own edge without passing any node, so
// they also count as being inside that venue's cell, which makes its lower bound 0 for them.
std::vector<DownwardSweep::Source> sources_of(const Objective& objective,
                                              const Hierarchy& hierarchy) {
  std::vector<DownwardSweep::Source> sources;
  for (const Member& member : objective.group.members) {
    DownwardSweep::Source& source = sources.emplace_back();
    each_departure(objective.network, member.position, objective.group.direction,
                   [&](Seed seed, Leg) {
                     source.push_back({hierarchy.rank[seed.node], seed.cost});
                   });
    objective.each_venue_beside(member, [&](Venue venue) {
      if (const Rank cell = VenueCells::cell_of(hierarchy, objective.venues, venue); cell != none)
        source.push_back({cell, unreachable});
    });
  }
  return sources;
}

class BranchAndBound : public GroupSearch {
 public:
  BranchAndBound(Objective& objective, Counters& counters)
      : objective_(objective),
        hierarchy_(Hierarchy::require(objective.network)),
        cells_(objective.cells()),
        sweep_(objective.network, objective.group.direction, sources_of(objective, hierarchy_),
               counters) {
    for (const Rank root : sweep_.roots(0)) stack_.push_back({0, root});
  }

  void run() override {
    while (!stack_.empty()) {
      const Branch branch = stack_.back();
      stack_.pop_back();
      if (!objective_.postpones(branch.lower_bound))
        open(branch);
      else if (!objective_.prunes(branch.lower_bound))
        postponed_.push_back(branch);
    }
    // The next run takes them in the same order, in which each lies near the last.
    stack_.assign(postponed_.rbegin(), postponed_.rend());
    postponed_.clear();
    if (!std::exchange(has_run_, true)) evaluate_outside_cells();
  }

 private:
  // Evaluates the cell's own venues, and stacks its children with the most promising on top.
  void open(const Branch& branch) {
    const auto [lower_bound, cell] = branch;
    sweep_.costs_to(cell);
    for (const VenueCells::Entry& venue : cells_.venues[cell]) evaluate(venue.item);

    const std::span<const VenueCells::Entry> children = cells_.children[cell];
    for (const VenueCells::Entry& child : children) {
      // The nodes of a separator form a path in the tree. Along it, each cell has all the entries
      // of its parent and one more, so its bound would be no tighter and is not computed.
      if (children.size() == 1 &&
          hierarchy_.above[child.item].size() > hierarchy_.above[cell].size()) {
        stack_.push_back({lower_bound, child.item});
        break;
      }
      const Cost* costs = sweep_.costs_into(child.item);
      stack_.push_back(
          {objective_.group.total([&](size_t member) { return costs[member]; }), child.item});
    }
    std::ranges::sort(std::span(stack_).last(children.size()), std::greater(),
                      &Branch::lower_bound);
  }

  void evaluate_outside_cells() {
    for (const Venue venue : cells_.in_several_trees) evaluate(venue);
    for (const Venue venue : objective_.venues_beside_members())
      if (objective_.venues.entry_nodes[venue].empty()) evaluate(venue);
  }

  void evaluate(Venue venue) {
    const std::span<const Objective::Approach> approaches = objective_.open(venue);
    for (size_t approach = 0; approach < approaches.size(); ++approach) {
      const std::span<Cost> costs = objective_.costs(approach);
      std::ranges::fill(costs, unreachable);
      for (const Seed& seed : approaches[approach]) {
        const Cost* to_seed = sweep_.costs_to(hierarchy_.rank[seed.node]);
        for (size_t member = 0; member < costs.size(); ++member)
          costs[member] = std::min(costs[member], to_seed[member] + seed.cost);
      }
    }
    objective_.evaluate();
  }

  Objective& objective_;
  const Hierarchy& hierarchy_;
  const VenueCells& cells_;
  DownwardSweep sweep_;
  std::vector<Branch> stack_, postponed_;
  bool has_run_ = false;
};

}  // namespace

std::unique_ptr<GroupSearch> search_by_hierarchy(Objective& objective, Counters& counters) {
  return std::make_unique<BranchAndBound>(objective, counters);
}

}  // namespace roadknn
