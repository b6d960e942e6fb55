#include "core/snapping/snappable.h"

#include "core/snapping/legal_reach.h"

namespace roadknn {
namespace {

// The edges that are not on islands, and the most vertices that can all reach one another.
struct Connections {
  std::vector<bool> of_edge;
  uint32_t largest_component = 0;
};

// Without rules, both ends of an edge must be in one large strongly connected component.
Connections plain_connections(const Network& network, const Graph& graph) {
  const Topology& topology = network.topology();
  const Components components(graph);
  std::vector<bool> connected(topology.edge_count());
  std::vector<uint32_t> sizes = components.sizes;
  for (const Vertex vertex : uncounted_vertices(network)) --sizes[components.of_node[vertex]];
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const uint32_t component = components.of_node[topology.links[edge].tail];
    connected[edge] = component == components.of_node[topology.links[edge].head] &&
                      sizes[component] >= topology.layout.island_size;
  }
  return {std::move(connected), sizes.empty() ? 0 : std::ranges::max(sizes)};
}

Connections legal_connections(const Network& network, const Graph& graph) {
  const LegalReach reach(network, graph, AllNodes());
  const auto leads_back = [&](Node node) { return reach.leads_back(node); };
  std::vector<bool> connected(network.topology().edge_count());
  for (Node node = 0; node < network.node_count(); ++node) {
    stop::poll();
    if (reach.is_reached(node))
      each_connected_edge(network, node, leads_back, [&](Edge edge) { connected[edge] = true; });
  }
  return {std::move(connected), reach.largest_component()};
}

// The graph is not kept, since a network that has its indexes may never need it again.
Connections connections(Network& network) {
  const auto find = network.is_identity() ? plain_connections : legal_connections;
  if (const Graph* graph = network.peek<Graph>()) return find(network, *graph);
  return find(network, Graph::build(network, Direction::outbound));
}

}  // namespace

Snappable Snappable::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const auto [connected, largest] = connections(network);
  const bool skips_islands = largest >= topology.layout.island_size;

  std::vector<flags::Word> edges = flags::all_set(topology.edge_count());
  std::vector<flags::Word> with_islands = edges;
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const EdgeCost cost = network.costs().edges[edge];
    const bool open = cost.forward != unreachable || cost.backward != unreachable;
    const bool allowed = topology.row_snappable[topology.piece(edge).row] != 0;
    flags::set(edges, edge, open && allowed && (connected[edge] || !skips_islands));
    flags::set(with_islands, edge, open && allowed);
  }
  if (with_islands == edges) with_islands.clear();
  return {std::move(edges), std::move(with_islands), largest};
}

}  // namespace roadknn
