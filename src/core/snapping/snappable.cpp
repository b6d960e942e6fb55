#include "core/snapping/snappable.h"

#include "core/graph/components.h"

namespace roadknn {
namespace {

// The edges that rules do not cut off, as they do a public street behind a private one. A legal
// route must lead onto the edge from a large component of the search graph, and another back to
// one.
std::vector<bool> legally_connected(Network& network, uint32_t island_size) {
  const Graph& graph = network.get<Graph>();
  const Components components(graph);
  const size_t count = components.sizes.size();
  std::vector<bool> connected(network.topology().edge_count(),
                              components.largest_size() < island_size);
  if (components.largest_size() < island_size) return connected;

  // Components are numbered so that no arc leads to a higher one.
  const auto members = Lists<Node>::gather(count, [&](auto emit) {
    for (Node node = 0; node < graph.node_count(); ++node) emit(components.of_node[node], node);
  });
  const auto each_successor = [&](size_t component, auto visit) {
    for (const Node node : members[component]) {
      stop::poll();
      for (const Arc& arc : graph.out[node]) visit(components.of_node[arc.head]);
    }
  };
  std::vector<bool> leads_back(count);
  for (size_t i = 0; i < count; ++i) leads_back[i] = components.sizes[i] >= island_size;
  std::vector<bool> is_reached = leads_back;
  for (size_t i = 0; i < count; ++i)
    if (!leads_back[i])
      each_successor(i, [&](uint32_t next) { leads_back[i] = leads_back[i] || leads_back[next]; });
  for (size_t i = count; i-- > 0;)
    if (is_reached[i]) each_successor(i, [&](uint32_t next) { is_reached[next] = true; });

  const SearchGraph& search_graph = network.search_graph();
  const auto can_leave = [&](Dart dart) {
    return search_graph.after[dart] != none &&
           leads_back[components.of_node[search_graph.after[dart]]];
  };
  for (Node node = 0; node < graph.node_count(); ++node)
    for (const SearchGraph::Turn& turn : search_graph.turns[node])
      if (is_reached[components.of_node[node]] &&
          (can_leave(turn.dart) || can_leave(opposite(turn.dart))))
        connected[edge_of(turn.dart)] = true;
  return connected;
}

}  // namespace

Snappable Snappable::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const uint32_t island_size = topology.layout.island_size;
  const Components components = network.is_identity() ? Components(network.get<Graph>())
                                                      : Components(Graph::of_streets(network));
  const uint32_t largest = components.largest_size();
  const bool skips_islands = largest >= island_size && island_size > 1;
  const std::vector<bool> legal = skips_islands && !network.is_identity()
                                      ? legally_connected(network, island_size)
                                      : std::vector<bool>();

  std::vector<flags::Word> edges = flags::all_set(topology.edge_count());
  std::vector<flags::Word> with_islands = edges;
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const EdgeCost cost = network.costs().edges[edge];
    const uint32_t component = components.of_node[topology.links[edge].tail];
    const bool open = cost.forward != unreachable || cost.backward != unreachable;
    const bool mainland = component == components.of_node[topology.links[edge].head] &&
                          components.sizes[component] >= island_size &&
                          (legal.empty() || legal[edge]);
    const bool allowed = topology.row_snappable[topology.piece(edge).row] != 0;
    flags::set(edges, edge, open && allowed && (mainland || largest < island_size));
    flags::set(with_islands, edge, open && allowed);
  }
  if (with_islands == edges) with_islands.clear();
  return {std::move(edges), std::move(with_islands), largest};
}

}  // namespace roadknn
