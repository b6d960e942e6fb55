// Tarjan's algorithm, with a stack of its own because a road is deeper than a backend's.
#include "core/graph/components.h"

namespace roadknn {

Components::Components(const Graph& graph) : of_vertex(graph.vertex_count(), none) {
  struct Visit {
    Vertex vertex;
    uint32_t next_arc;
    uint32_t lowest;  // the earliest open vertex that it is known to reach
  };
  std::vector<Visit> path;
  std::vector<Vertex> open;
  std::vector<uint32_t> entered(graph.vertex_count(), none);  // its place in `open`

  const auto enter = [&](Vertex vertex) {
    entered[vertex] = static_cast<uint32_t>(open.size());
    open.push_back(vertex);
    path.push_back({vertex, graph.out.first[vertex], entered[vertex]});
  };

  for (Vertex root = 0; root < graph.vertex_count(); ++root) {
    if (entered[root] == none) enter(root);
    while (!path.empty()) {
      stop::poll();
      Visit& visit = path.back();
      if (visit.next_arc < graph.out.first[visit.vertex + 1]) {
        const Vertex head = graph.out.items[visit.next_arc++].head;
        if (entered[head] == none)
          enter(head);
        else if (of_vertex[head] == none)
          visit.lowest = std::min(visit.lowest, entered[head]);
        continue;
      }

      const Visit done = visit;
      path.pop_back();
      if (done.lowest < entered[done.vertex]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      for (const Vertex member : std::span(open).subspan(done.lowest))
        of_vertex[member] = static_cast<uint32_t>(sizes.size());
      sizes.push_back(static_cast<uint32_t>(open.size()) - done.lowest);
      open.resize(done.lowest);
    }
  }
}

}  // namespace roadknn
