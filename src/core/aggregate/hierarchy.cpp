// Branch and bound down the hierarchy's elimination tree, for all members at once. Whoever is
// outside a cell must enter it through one of a few ancestors, whose costs are known by then; if
// the cheapest ways in are hopeless together, so is every site in the cell. The work follows the
// cells near the answer, however many POIs there are and however far apart the members.
#include "core/aggregate/algorithms.h"
#include "core/aggregate/cells.h"
#include "core/aggregate/descent.h"

namespace roadknn {
namespace {

struct Branch {
  Cost lower_bound;
  Rank cell;
};

void judge(Goal& goal, const Hierarchy& hierarchy, Descent& descent, Site site) {
  const std::span<const Goal::Side> sides = goal.open(site);
  for (size_t side = 0; side < sides.size(); ++side) {
    const std::span<Cost> costs = goal.costs(side);
    std::ranges::fill(costs, unreachable);
    for (const End& end : sides[side]) {
      const Cost* to_end = descent.costs_to(hierarchy.rank[end.vertex]);
      for (size_t member = 0; member < costs.size(); ++member)
        costs[member] = std::min(costs[member], to_end[member] + end.cost);
    }
  }
  goal.judge();
}

}  // namespace

void meet_by_hierarchy(Goal& goal, Counters& counters) {
  const Hierarchy& hierarchy = Hierarchy::require(goal.network);
  const Cells& cells = goal.cells();
  Descent descent(goal.network, goal.group, counters);

  std::vector<Branch> stack{{0, descent.root(0)}};
  while (!stack.empty()) {
    const auto [lower_bound, cell] = stack.back();
    stack.pop_back();
    if (goal.hopeless(lower_bound)) continue;
    descent.costs_to(cell);
    for (const Cells::Entry& site : cells.sites[cell]) judge(goal, hierarchy, descent, site.item);

    const std::span<const Cells::Entry> children = cells.children[cell];
    for (const Cells::Entry& child : children) {
      // Down a separator each cell keeps all the ways in of the last, and its bound is no better.
      if (children.size() == 1 &&
          hierarchy.above[child.item].size() > hierarchy.above[cell].size()) {
        stack.push_back({lower_bound, child.item});
        break;
      }
      const Cost* costs = descent.costs_into(child.item);
      stack.push_back({goal.group.total([&](size_t member) { return costs[member]; }), child.item});
    }
    std::ranges::sort(std::span(stack).last(children.size()), std::greater(), &Branch::lower_bound);
  }
  for (const Site site : cells.scattered) judge(goal, hierarchy, descent, site);
}

}  // namespace roadknn
