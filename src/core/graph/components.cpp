// Tarjan's algorithm, with a stack of its own because a road is deeper than a backend's.
#include "core/graph/components.h"

namespace roadknn {

Components::Components(const Graph& graph) : of_node(filled(graph.node_count(), none)) {
  struct Visit {
    Node node;
    uint32_t next_arc;
    uint32_t lowest;  // the earliest open node that it is known to reach
  };
  std::vector<Visit> path;
  std::vector<Node> open;
  std::vector<uint32_t> entered = filled(graph.node_count(), none);  // its place in `open`
  path.reserve(graph.node_count());
  open.reserve(graph.node_count());

  const auto enter = [&](Node node) {
    entered[node] = static_cast<uint32_t>(open.size());
    open.push_back(node);
    path.push_back({node, graph.out.first[node], entered[node]});
  };

  for (Node root = 0; root < graph.node_count(); ++root) {
    if (entered[root] == none) enter(root);
    while (!path.empty()) {
      stop::poll();
      Visit& visit = path.back();
      if (visit.next_arc < graph.out.first[visit.node + 1]) {
        const Node head = graph.out.items[visit.next_arc++].head;
        if (entered[head] == none)
          enter(head);
        else if (of_node[head] == none)
          visit.lowest = std::min(visit.lowest, entered[head]);
        continue;
      }

      const Visit done = visit;
      path.pop_back();
      if (done.lowest < entered[done.node]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      for (const Node member : std::span(open).subspan(done.lowest))
        of_node[member] = static_cast<uint32_t>(sizes.size());
      sizes.push_back(static_cast<uint32_t>(open.size()) - done.lowest);
      open.resize(done.lowest);
    }
  }
}

}  // namespace roadknn
