// Islands under rules of the road. A route must lead onto an edge from a large component of the
// search graph, and another from the edge back to one. That holds for a private drive, although no
// route passes through it, and fails for a public street behind that drive.
#pragma once

#include "core/base/sort.h"
#include "core/graph/components.h"

namespace roadknn {

// Vertices that a closure has left behind do not count towards the size of a component.
inline std::span<const Vertex> uncounted_vertices(const Network& network) {
  if (network.closure() == nullptr) return {};
  return network.closure()->lost_vertices;
}

// How a graph numbers the nodes of the search graph. It may have only some of them: index_of() is
// then `none` for the others. The nodes of a vertex must be consecutive.
struct AllNodes {
  static Node node_at(uint32_t index) { return index; }
  static uint32_t index_of(Node node) { return node; }
};

// Which nodes of a graph can be reached from a large component, and which lead back to one.
class LegalReach {
 public:
  // In a part of the network, the largest component may be taken as large whatever its size.
  template <class Nodes>
  LegalReach(const Network& network, const Graph& graph, const Nodes& nodes,
             bool largest_is_large = false)
      : components_(graph), counts_(vertex_counts(network, nodes)) {
    for (const uint32_t count : counts_)
      leads_back_.push_back(count >= network.topology().layout.island_size ? 1 : 0);
    if (largest_is_large && !counts_.empty())
      leads_back_[static_cast<size_t>(std::ranges::max_element(counts_) - counts_.begin())] = 1;
    is_reached_ = leads_back_;

    // No arc leads to a component of a higher number, so one pass each way follows all paths.
    std::vector<std::pair<uint32_t, uint32_t>> between;
    for (uint32_t index = 0; index < graph.node_count(); ++index) {
      stop::poll();
      for (const Arc& arc : graph.out[index])
        if (components_.of_node[index] != components_.of_node[arc.head])
          between.emplace_back(components_.of_node[index], components_.of_node[arc.head]);
    }
    sort_long(between, std::less());
    for (const auto& [from, to] : between) leads_back_[from] |= leads_back_[to];
    for (const auto& [from, to] : std::views::reverse(between))
      is_reached_[to] |= is_reached_[from];
  }

  bool is_reached(uint32_t index) const { return is_reached_[components_.of_node[index]] != 0; }
  bool leads_back(uint32_t index) const { return leads_back_[components_.of_node[index]] != 0; }

  // Sizes are in vertices.
  uint32_t component_size(uint32_t index) const { return counts_[components_.of_node[index]]; }
  uint32_t largest_component() const { return counts_.empty() ? 0 : std::ranges::max(counts_); }

 private:
  // By component, its vertices on through roads. A private estate has none, however large it is.
  template <class Nodes>
  std::vector<uint32_t> vertex_counts(const Network& network, const Nodes& nodes) const {
    const Topology& topology = network.topology();
    const SearchGraph& graph = network.search_graph();
    std::vector<uint32_t> counts(components_.sizes.size());
    std::vector<Vertex> last_counted(counts.size(), none);
    for (uint32_t index = 0; index < components_.of_node.size(); ++index) {
      stop::poll();
      const Node node = nodes.node_at(index);
      const uint32_t component = components_.of_node[index];
      const auto goes_through = [&](const SearchGraph::Transition& transition) {
        const uint32_t head = nodes.index_of(transition.head);
        return head != none && components_.of_node[head] == component &&
               graph.after[transition.dart] != none &&
               !topology.is_local_only(topology.piece(edge_of(transition.dart)).row);
      };
      if (last_counted[component] == graph.vertices[node] ||
          std::ranges::binary_search(uncounted_vertices(network), graph.vertices[node]) ||
          std::ranges::none_of(graph.transitions[node], goes_through))
        continue;
      last_counted[component] = graph.vertices[node];
      ++counts[component];
    }
    return counts;
  }

  Components components_;
  std::vector<uint32_t> counts_;  // by component, as are the next two
  std::vector<uint8_t> is_reached_, leads_back_;
};

// Calls visit(edge) for the edges that a route can enter from `node`, and leave either way for a
// node that leads back.
template <class LeadsBack, class Visit>
void each_connected_edge(const Network& network, Node node, LeadsBack leads_back, Visit visit) {
  const SearchGraph& graph = network.search_graph();
  const auto can_leave = [&](Dart dart) {
    return graph.after[dart] != none && leads_back(graph.after[dart]);
  };
  for (const SearchGraph::Transition& transition : graph.transitions[node])
    if (can_leave(transition.dart) || can_leave(opposite(transition.dart)))
      visit(edge_of(transition.dart));
}

}  // namespace roadknn
