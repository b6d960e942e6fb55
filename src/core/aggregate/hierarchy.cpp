// Branch and bound down the hierarchy's elimination tree, for all members at once. Whoever is
// outside a cell must enter it through one of a few ancestors, whose costs are known by then; if
// the cheapest ways in are hopeless together, so is every site in the cell. The work follows the
// cells near the answer, however many POIs there are and however far apart the members.
#include "core/aggregate/algorithms.h"
#include "core/aggregate/descent.h"
#include "core/aggregate/site_cells.h"

namespace roadknn {
namespace {

struct Branch {
  Cost lower_bound;
  Rank cell;
};

void evaluate(Objective& objective, const Hierarchy& hierarchy, DownwardSweep& sweep, Site site) {
  const std::span<const Objective::Approach> approaches = objective.open(site);
  for (size_t approach = 0; approach < approaches.size(); ++approach) {
    const std::span<Cost> costs = objective.costs(approach);
    std::ranges::fill(costs, unreachable);
    for (const End& end : approaches[approach]) {
      const Cost* to_end = sweep.costs_to(hierarchy.rank[end.vertex]);
      for (size_t member = 0; member < costs.size(); ++member)
        costs[member] = std::min(costs[member], to_end[member] + end.cost);
    }
  }
  objective.evaluate();
}

}  // namespace

void search_by_hierarchy(Objective& objective, Counters& counters) {
  const Hierarchy& hierarchy = Hierarchy::require(objective.network);
  const SiteCells& cells = objective.cells();
  DownwardSweep sweep(objective.network, objective.group, counters);

  std::vector<Branch> stack{{0, sweep.root(0)}};
  while (!stack.empty()) {
    const auto [lower_bound, cell] = stack.back();
    stack.pop_back();
    if (objective.prunes(lower_bound)) continue;
    sweep.costs_to(cell);
    for (const SiteCells::Entry& site : cells.sites[cell])
      evaluate(objective, hierarchy, sweep, site.item);

    const std::span<const SiteCells::Entry> children = cells.children[cell];
    for (const SiteCells::Entry& child : children) {
      // Down a separator each cell keeps all the ways in of the last, and its bound is no better.
      if (children.size() == 1 &&
          hierarchy.above[child.item].size() > hierarchy.above[cell].size()) {
        stack.push_back({lower_bound, child.item});
        break;
      }
      const Cost* costs = sweep.costs_into(child.item);
      stack.push_back(
          {objective.group.total([&](size_t member) { return costs[member]; }), child.item});
    }
    std::ranges::sort(std::span(stack).last(children.size()), std::greater(), &Branch::lower_bound);
  }
  for (const Site site : cells.scattered) evaluate(objective, hierarchy, sweep, site);
}

}  // namespace roadknn
