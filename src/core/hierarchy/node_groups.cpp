#include "core/hierarchy/node_groups.h"

#include "core/base/neighbours.h"

namespace roadknn {

NodeGroups::NodeGroups(const Network& network) : network_(network) {
  if (network.is_identity()) return;
  const SearchGraph& graph = network.search_graph();
  const auto word = [&](Vertex vertex) {
    return static_cast<uint64_t>(network.topology().vertex_ids[vertex]);
  };
  std::vector<VertexId> ids;
  Interner known(network.node_count());
  for (Node node = 0; node < network.node_count(); ++node) {
    stop::poll();
    const uint64_t here = word(graph.vertices[node]);
    const uint64_t before = graph.previous[node] != none ? word(graph.previous[node]) : here;
    const uint64_t id = mix(mix(0, std::min(here, before)), std::max(here, before));
    Group& group =
        known.slot(id, [&](Group other) { return static_cast<uint64_t>(ids[other]) == id; });
    if (group == none) {
      group = static_cast<Group>(ids.size());
      ids.push_back(static_cast<VertexId>(id));
    }
    of_node_.push_back(group);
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
  for (const Group group : order)
    nodes.insert(nodes.end(), members[group].begin(), members[group].end());
  return nodes;
}

}  // namespace roadknn
