#include "core/snapping/snappable.h"

#include "core/base/sort.h"
#include "core/graph/components.h"

namespace roadknn {
namespace {

// The edges that are not on islands, and the most vertices that can all reach one another.
struct Connections {
  std::vector<bool> of_edge;
  uint32_t largest_component = 0;
};

// Without rules, both ends of an edge must be in one large strongly connected component.
Connections plain_connections(Network& network) {
  const Topology& topology = network.topology();
  const Components components(network.get<Graph>());
  std::vector<bool> connected(topology.edge_count());
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const uint32_t component = components.of_node[topology.links[edge].tail];
    connected[edge] = component == components.of_node[topology.links[edge].head] &&
                      components.sizes[component] >= topology.layout.island_size;
  }
  return {std::move(connected), components.largest_size()};
}

// By component, its vertices on through roads. A private estate has none, however large it is. The
// nodes of a vertex are consecutive, so each vertex is counted once.
std::vector<uint32_t> vertex_counts(const Network& network, const Components& components) {
  const Topology& topology = network.topology();
  const SearchGraph& graph = network.search_graph();
  std::vector<uint32_t> counts(components.sizes.size());
  std::vector<Vertex> last_counted(counts.size(), none);
  for (Node node = 0; node < graph.vertices.size(); ++node) {
    stop::poll();
    const uint32_t component = components.of_node[node];
    const auto goes_through = [&](const SearchGraph::Transition& transition) {
      return components.of_node[transition.head] == component &&
             !topology.is_local_only(topology.piece(edge_of(transition.dart)).row);
    };
    if (last_counted[component] == graph.vertices[node] ||
        std::ranges::none_of(graph.transitions[node], goes_through))
      continue;
    last_counted[component] = graph.vertices[node];
    ++counts[component];
  }
  return counts;
}

// Under rules, a route must lead onto the edge from a large component of the search graph, and
// another from the edge back to one. That holds for a private drive, although no route passes
// through it, and fails for a public street behind that drive.
Connections legal_connections(Network& network) {
  const Graph& graph = network.get<Graph>();
  const SearchGraph& search_graph = network.search_graph();
  const Components components(graph);
  const std::vector<uint32_t> counts = vertex_counts(network, components);
  const auto is_large = [&](uint32_t component) {
    return counts[component] >= network.topology().layout.island_size;
  };

  // No arc leads to a component of a higher number, so one pass each way follows all paths.
  std::vector<std::pair<uint32_t, uint32_t>> between;
  for (Node node = 0; node < graph.node_count(); ++node) {
    stop::poll();
    for (const Arc& arc : graph.out[node])
      if (components.of_node[node] != components.of_node[arc.head])
        between.emplace_back(components.of_node[node], components.of_node[arc.head]);
  }
  sort_long(between, std::less());
  std::vector<uint8_t> leads_back(counts.size());
  for (uint32_t i = 0; i < counts.size(); ++i) leads_back[i] = is_large(i) ? 1 : 0;
  std::vector<uint8_t> is_reached = leads_back;
  for (const auto& [from, to] : between) leads_back[from] |= leads_back[to];
  for (const auto& [from, to] : std::views::reverse(between)) is_reached[to] |= is_reached[from];

  const auto can_leave = [&](Dart dart) {
    const Node after = search_graph.after[dart];
    return after != none && leads_back[components.of_node[after]] != 0;
  };
  std::vector<bool> connected(network.topology().edge_count());
  for (Node node = 0; node < graph.node_count(); ++node) {
    stop::poll();
    if (is_reached[components.of_node[node]] == 0) continue;
    for (const SearchGraph::Transition& transition : search_graph.transitions[node])
      if (can_leave(transition.dart) || can_leave(opposite(transition.dart)))
        connected[edge_of(transition.dart)] = true;
  }
  return {std::move(connected), counts.empty() ? 0 : std::ranges::max(counts)};
}

}  // namespace

Snappable Snappable::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const auto [connected, largest] =
      network.is_identity() ? plain_connections(network) : legal_connections(network);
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
