#include "core/aggregate/site_cells.h"

#include "core/search/scratch.h"

namespace roadknn {
namespace {

// `none` if the two are in different trees.
Rank common_ancestor(const Hierarchy& hierarchy, Rank a, Rank b) {
  while (a != b && std::max(a, b) != none) {
    if (a > b) std::swap(a, b);
    a = hierarchy.parent(a);
  }
  return a == b ? a : none;
}

// An edge belongs to the cell of its lower end.
Rank home(const Hierarchy& hierarchy, const Sites& sites, Site site) {
  const std::span<const Vertex> corners = sites.corners[site];
  Rank cell = hierarchy.rank[corners.front()];
  if (sites.edge[site] != none) return std::min(cell, hierarchy.rank[corners.back()]);
  for (const Vertex corner : corners) {
    stop::poll();
    cell = common_ancestor(hierarchy, cell, hierarchy.rank[corner]);
  }
  return cell;
}

}  // namespace

SiteCells SiteCells::of(Network& network, const Sites& sites) {
  const Hierarchy& hierarchy = Hierarchy::require(network);
  const size_t ranks = hierarchy.rank.size();
  std::vector<Entry> children;
  std::vector<Entry> filed;
  std::vector<Site> scattered;
  Marks occupied(ranks);
  for (Site site = 0; site < sites.size(); ++site) {
    stop::poll();
    Rank cell = home(hierarchy, sites, site);
    if (cell == none) {
      scattered.push_back(site);
      continue;
    }
    filed.push_back({cell, site});
    for (; occupied.insert(cell) && hierarchy.parent(cell) != none; cell = hierarchy.parent(cell))
      children.push_back({hierarchy.parent(cell), cell});
  }
  return {{}, {children, ranks}, {filed, ranks}, std::move(scattered)};
}

}  // namespace roadknn
