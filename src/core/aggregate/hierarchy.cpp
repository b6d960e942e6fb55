// Branch and bound down the hierarchy's elimination tree, for all members at once. A member who is
// outside a cell must enter it through one of a few ancestors, whose costs are known by then. The
// aggregate of the members' cheapest entries is thus a lower bound for every site in the cell. Only
// cells near the answer are opened, however many POIs there are and however far apart the members.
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

// The members' seeds. A member may reach a site on their own edge without passing any node, so they
// also count as being inside that site's cell, which makes its lower bound 0 for them.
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
      if (const Rank cell = SiteCells::cell_of(hierarchy, objective.sites, site); cell != none)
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
      // The nodes of a separator form a path in the tree. Along it, each cell has all the entries
      // of its parent and one more, so its bound would be no tighter and is not computed.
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
  for (const Site site : cells.in_several_trees) evaluate(objective, hierarchy, sweep, site);
  for (const Site site : objective.sites_beside_members())
    if (objective.sites.entry_nodes[site].empty()) evaluate(objective, hierarchy, sweep, site);
}

}  // namespace roadknn
