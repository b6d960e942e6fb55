// Points snap only to edges inside a large strongly connected component, and a closure can split
// one. We find the components of a neighbourhood of the closure, and call *cut off* the vertices of
// the small ones that touch the closure, directly or through one another.
//
// Suppose that each connected patch of closed edges and cut-off vertices lies well inside the
// neighbourhood, and borders on at most one large component. Every old path through the patch then
// has a detour through that component, so only the cut-off vertices have left theirs. If that
// cannot be shown, we look at a larger neighbourhood. Under rules, see legal_islands.cpp.
#include "core/closures/islands.h"

#include "core/base/disjoint_sets.h"

namespace roadknn {
namespace {

// Nothing if this neighbourhood is not enough to tell.
IslandChanges plain_island_changes(Network& network, const Workspace& workspace,
                                   const Neighbourhood& around) {
  const Topology& topology = network.topology();
  Components components(LocalNodes(network, around).part_of(workspace.graph(Direction::outbound)));
  const auto component_of = [&](Vertex vertex) {
    return components.of_node[around.index_of(vertex)];
  };
  for (const Vertex vertex : uncounted_vertices(network)) --components.sizes[component_of(vertex)];
  const auto is_large = [&](uint32_t component) {
    return components.sizes[component] >= topology.layout.island_size;
  };
  if (!is_large(components.largest())) return {};

  DisjointSets patches(components.sizes.size());
  for (const Edge edge : workspace.closed())
    patches.join(component_of(topology.links[edge].tail), component_of(topology.links[edge].head));

  std::vector<Vertex> cut_off;
  std::vector<bool> is_found(around.size());
  const auto visit = [&](Vertex vertex) {
    if (is_found[around.index_of(vertex)] || is_large(component_of(vertex))) return;
    is_found[around.index_of(vertex)] = true;
    cut_off.push_back(vertex);
  };
  for (const Vertex end : around.closed_ends()) visit(end);
  std::vector<IslandChange> changes;
  for (size_t next = 0; next < cut_off.size(); ++next) {
    const Vertex vertex = cut_off[next];
    if (!around.is_inner(vertex)) return {};
    around.each_neighbour(vertex, [&](Vertex other) {
      patches.join(component_of(vertex), component_of(other));
      visit(other);
    });
    for (const Edge edge : workspace.edges_at(vertex)) changes.push_back({edge, false});
  }

  // Where all streets run both ways, it does not matter whether two large parts still meet.
  if (network.costs().symmetric) return changes;
  const std::vector<uint32_t> patch = std::move(patches).finish();
  std::vector<bool> has_large(patch.size());
  for (uint32_t component = 0; component < patch.size(); ++component) {
    if (!is_large(component)) continue;
    if (has_large[patch[component]]) return {};
    has_large[patch[component]] = true;
  }
  return changes;
}

}  // namespace

std::optional<Snappable> snappable_after_closure(Network& network, const Workspace& workspace) {
  const Topology& topology = network.topology();
  const Snappable& before = network.closure()->open->get<Snappable>();
  std::vector<flags::Word> edges(before.edges.begin(), before.edges.end());
  const Array<flags::Word>& all = before.with_islands.empty() ? before.edges : before.with_islands;
  std::vector<flags::Word> with_islands(all.begin(), all.end());
  for (const Edge edge : workspace.closed()) {
    flags::set(edges, edge, false);
    flags::set(with_islands, edge, false);
  }
  const auto finish = [&] {
    if (with_islands == edges) with_islands.clear();
    return Snappable{std::move(edges), std::move(with_islands), before.largest_component};
  };
  if (workspace.closed().empty()) return finish();
  if (before.largest_component < topology.layout.island_size) {
    if (!network.is_identity()) return {};  // a new U-turn can make a component larger
    return finish();
  }

  const auto changes_within = network.is_identity() ? plain_island_changes : legal_island_changes;
  const size_t start = network.is_identity() ? 4 * size_t{topology.layout.island_size} : 64;
  for (Neighbourhood around(topology, workspace, start); around.grow();) {
    const IslandChanges changes = changes_within(network, workspace, around);
    if (!changes) continue;
    for (const auto& [edge, is_connected] : *changes)
      flags::set(edges, edge, is_connected && flags::is_set(with_islands.data(), edge));
    return finish();
  }
  return {};
}

}  // namespace roadknn
