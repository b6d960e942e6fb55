#include "core/graph/graph.h"

namespace roadknn {

Graph Graph::build(Network& network, Direction direction) {
  const Topology& topology = network.topology();
  const Array<EdgeCost>& costs = network.costs().edges;
  return {Lists<Arc>::gather(topology.vertex_count(), [&](auto emit) {
    for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
      stop::poll();
      const auto [tail, head] = topology.links[edge];
      auto [forward, backward] = costs[edge];
      if (tail == head) continue;
      if (direction == Direction::inbound) std::swap(forward, backward);
      if (forward != unreachable) emit(tail, {forward, head, edge});
      if (backward != unreachable) emit(head, {backward, tail, edge});
    }
  })};
}

}  // namespace roadknn
