#include "core/hierarchy/node_groups.h"

#include "core/base/neighbours.h"

namespace roadknn {
namespace {

// By node, the junction that every route to it has just come from; its own if they differ.
std::vector<Vertex> previous_vertices(const Network& network) {
  const SearchGraph& graph = network.search_graph();
  std::vector<Vertex> previous(network.node_count(), none);
  const auto arrive = [&](Node node, Dart dart) {
    stop::poll();
    const Vertex from = network.topology().tail_of(dart);
    previous[node] = previous[node] == none || previous[node] == from ? from : graph.vertices[node];
  };
  for (Dart dart = 0; dart < graph.after.size(); ++dart)
    if (graph.after[dart] != none) arrive(graph.after[dart], dart);
  for (const SearchGraph::Transition& transition : graph.transitions.items)
    arrive(transition.head, transition.dart);
  for (Node node = 0; node < previous.size(); ++node)  // a closure leaves nodes without a way in
    if (previous[node] == none) previous[node] = graph.vertices[node];
  return previous;
}

}  // namespace

NodeGroups::NodeGroups(const Network& network) : network_(network) {
  if (network.is_identity()) return;
  const SearchGraph& graph = network.search_graph();
  const auto word = [&](Vertex vertex) {
    return static_cast<uint64_t>(network.topology().vertex_ids[vertex]);
  };
  const std::vector<Vertex> previous = previous_vertices(network);
  std::vector<VertexId> ids;
  Interner known(network.node_count());
  for (Node node = 0; node < network.node_count(); ++node) {
    stop::poll();
    const uint64_t here = word(graph.vertices[node]);
    const uint64_t before = word(previous[node]);
    const uint64_t id = mix(mix(0, std::min(here, before)), std::max(here, before));
    Group& group =
        known.slot(id, [&](Group other) { return static_cast<uint64_t>(ids[other]) == id; });
    if (group == none) {
      group = static_cast<Group>(ids.size());
      push_long(ids, static_cast<VertexId>(id));
    }
    push_long(of_node_, group);
  }
  ids_ = IdIndex(std::move(ids));
}

Lists<NodeGroups::Group> NodeGroups::neighbours() const {
  return distinct_neighbours(size(), [&](auto join) {
    network_.each_link([&](const SearchLink& link) { join(of(link.tail), of(link.head)); });
  });
}

std::vector<Node> NodeGroups::nodes_in(std::vector<Group> order) const {
  if (network_.is_identity()) return order;
  const auto members = Lists<Node>::gather(size(), [&](auto emit) {
    for (Node node = 0; node < of_node_.size(); ++node) emit(of_node_[node], node);
  });
  std::vector<Node> nodes;
  nodes.reserve(of_node_.size());
  for (const Group group : order) {
    stop::poll();
    nodes.insert(nodes.end(), members[group].begin(), members[group].end());
  }
  return nodes;
}

}  // namespace roadknn
