// Branch and bound down the hierarchy's elimination tree, for all members at once. Whoever is
// outside a cell must enter it through one of a few ancestors, whose costs are known by then; if
// the cheapest ways in are hopeless together, so is every site in the cell. The work follows the
// cells near the answer, however many POIs there are and however far apart the members.
#include "core/aggregate/algorithms.h"
#include "core/aggregate/site_cells.h"
#include "core/hierarchy/downward_sweep.h"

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
    for (const Seed& seed : approaches[approach]) {
      const Cost* to_seed = sweep.costs_to(hierarchy.rank[seed.node]);
      for (size_t member = 0; member < costs.size(); ++member)
        costs[member] = std::min(costs[member], to_seed[member] + seed.cost);
    }
  }
  objective.evaluate();
}

// A member counts as being inside the cells of the sites that they can reach without any node.
std::vector<DownwardSweep::Source> sources_of(const Objective& objective,
                                              const Hierarchy& hierarchy) {
  std::vector<DownwardSweep::Source> sources;
  for (const Member& member : objective.group.members) {
    DownwardSweep::Source& source = sources.emplace_back();
    each_departure(objective.network, member.position, objective.group.direction,
                   [&](Seed seed, Leg) {
                     source.push_back({hierarchy.rank[seed.node], seed.cost});
                   });
    objective.each_site_beside(member, [&](Site site) {
      if (const Rank cell = SiteCells::home(hierarchy, objective.sites, site); cell != none)
        source.push_back({cell, unreachable});
    });
  }
  return sources;
}

}  // namespace

void search_by_hierarchy(Objective& objective, Counters& counters) {
  const Hierarchy& hierarchy = Hierarchy::require(objective.network);
  const SiteCells& cells = objective.cells();
  DownwardSweep sweep(objective.network, objective.group.direction,
                      sources_of(objective, hierarchy), counters);

  std::vector<Branch> stack;
  for (const Rank root : sweep.roots(0)) stack.push_back({0, root});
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
  for (const Site site : objective.sites_beside_members())
    if (objective.sites.corners[site].empty()) evaluate(objective, hierarchy, sweep, site);
}

}  // namespace roadknn
