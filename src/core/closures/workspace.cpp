#include "core/closures/workspace.h"

namespace roadknn {

Workspace::Workspace(const std::shared_ptr<Network>& open)
    : hash_(open->hash(Dependency::costs)),
      edges_at_(open->topology().edges_by([](Vertex vertex) { return vertex; })),
      costs_(open->costs().edges) {
  if (!open->is_identity()) {
    turns_ = std::make_unique<EditableTurns>(open, costs());
    return;
  }
  for (const Direction direction : {Direction::outbound, Direction::inbound}) {
    if (direction == Direction::inbound && open->is_symmetric()) break;
    const Graph graph = private_graph(*open, direction);
    graphs_.push_back({EditableArray(graph.out.first), EditableArray(graph.out.items)});
  }
}

bool Workspace::close(const Network& open, std::vector<Edge> edges) {
  costs_.restore();
  for (EditableLists<Arc>& graph : graphs_) graph.restore();

  closed_ = std::move(edges);
  for (const Edge edge : closed_) {
    stop::poll();
    costs_.set(edge, {unreachable, unreachable});
    const Link link = open.topology().links[edge];
    for (EditableLists<Arc>& graph : graphs_)
      for (const Vertex end : {link.tail, link.head})
        for (uint32_t at = graph.first[end]; at < graph.first[end + 1]; ++at)
          if (edge_of(graph.items[at].dart) == edge) graph.items.set(at, idle_arc(end));
  }
  return !turns_ || turns_->close(closed_);
}

Graph Workspace::graph(Direction direction) const {
  if (turns_) return turns_->graph(direction);
  return {(direction == Direction::outbound ? graphs_.front() : graphs_.back()).view()};
}

}  // namespace roadknn
