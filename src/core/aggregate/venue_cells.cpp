#include "core/aggregate/venue_cells.h"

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

}  // namespace

// An entry node may lie outside the cell if it is a neighbour of something inside, because the
// cell's lower bound is the least cost to those neighbours.
Rank VenueCells::cell_of(const Hierarchy& hierarchy, const Venues& venues, Venue venue) {
  const std::span<const Node> entry_nodes = venues.entry_nodes[venue];
  if (entry_nodes.empty()) return none;
  const auto rank_of = [&](Node entry) { return hierarchy.rank[entry]; };
  const Rank lowest = rank_of(std::ranges::min(entry_nodes, {}, rank_of));
  Rank cell = lowest;
  for (const Node entry : entry_nodes) {
    stop::poll();
    if (cell != lowest || !std::ranges::binary_search(hierarchy.above[lowest], rank_of(entry)))
      cell = common_ancestor(hierarchy, cell, rank_of(entry));
  }
  return cell;
}

VenueCells VenueCells::of(Network& network, const Venues& venues) {
  const Hierarchy& hierarchy = Hierarchy::require(network);
  const size_t ranks = hierarchy.rank.size();
  std::vector<Entry> children;
  std::vector<Entry> filed;
  std::vector<Venue> in_several_trees;
  Marks occupied(ranks);
  for (Venue venue = 0; venue < venues.size(); ++venue) {
    stop::poll();
    Rank cell = cell_of(hierarchy, venues, venue);
    if (cell == none) {
      if (!venues.entry_nodes[venue].empty()) in_several_trees.push_back(venue);
      continue;
    }
    filed.push_back({cell, venue});
    for (; occupied.insert(cell) && hierarchy.parent(cell) != none; cell = hierarchy.parent(cell))
      children.push_back({hierarchy.parent(cell), cell});
  }
  return {{}, {children, ranks}, {filed, ranks}, std::move(in_several_trees)};
}

}  // namespace roadknn
