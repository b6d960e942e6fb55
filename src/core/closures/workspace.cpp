#include "core/closures/workspace.h"

namespace roadknn {

Workspace::Workspace(Network& open)
    : hash_(open.hash(Dependency::costs)),
      edges_at_(open.topology().edges_by([](Vertex vertex) { return vertex; })),
      costs_(open.costs().edges.begin(), open.costs().edges.end()) {
  if (!open.is_identity()) return;
  const auto copy = [&](const Graph& graph) {
    const auto& [first, arcs] = graph.out;
    graphs_.push_back({{first.begin(), first.end()}, {arcs.begin(), arcs.end()}, {}});
  };
  for (const Direction direction : {Direction::outbound, Direction::inbound}) {
    if (direction == Direction::inbound && open.is_symmetric()) break;
    if (const Graph* shared = open.peek<Graph>(direction))
      copy(*shared);
    else
      copy(Graph::build(open, direction));
  }
}

// Each change is noted before it is made, so the next call can undo one that was interrupted.
void Workspace::close(const Network& open, std::vector<Edge> edges) {
  for (const Edge edge : closed_) costs_[edge] = open.costs().edges[edge];
  for (EditableGraph& graph : graphs_) {
    for (const auto& [at, arc] : std::views::reverse(graph.replaced)) graph.arcs[at] = arc;
    graph.replaced.clear();
  }

  closed_ = std::move(edges);
  for (const Edge edge : closed_) {
    stop::poll();
    costs_[edge] = {unreachable, unreachable};
    const Link link = open.topology().links[edge];
    for (EditableGraph& graph : graphs_)
      for (const Vertex end : {link.tail, link.head})
        for (uint32_t at = graph.first[end]; at < graph.first[end + 1]; ++at) {
          if (edge_of(graph.arcs[at].dart) != edge) continue;
          graph.replaced.emplace_back(at, graph.arcs[at]);
          graph.arcs[at] = {unreachable, end, graph.arcs[at].dart};
        }
  }
}

Graph Workspace::graph(Direction direction) const {
  const EditableGraph& graph = direction == Direction::outbound ? graphs_.front() : graphs_.back();
  return {{Array<uint32_t>(std::span(graph.first)), Array<Arc>(std::span(graph.arcs))}};
}

}  // namespace roadknn
