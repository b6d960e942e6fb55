#include "core/graph/costs.h"

namespace roadknn {

void spread(const Topology& topology, Row row, EdgeCost cost, std::vector<EdgeCost>& edges) {
  stop::poll();
  const double stretch = topology.row_stretch.empty() ? 1 : topology.row_stretch[row];
  for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge) {
    const Piece piece = topology.piece(edge);
    const auto share = [&](Cost whole) {
      return whole == unreachable ? whole : whole * stretch * (piece.to - piece.from) + 0.0;
    };
    edges[edge] = {share(cost.forward), share(cost.backward)};
  }
}

ContentHash Costs::hash_of(ContentHash topology, const std::vector<EdgeCost>& edges) {
  ContentHash sum = 0;  // the terms are independent, so the processor overlaps them
  for (size_t i = 0; i < edges.size(); ++i)
    sum += mix(mix(i, bits(edges[i].forward)), bits(edges[i].backward));
  return mix(topology, sum);
}

Costs Costs::of(ContentHash topology, std::vector<EdgeCost> edges, History history) {
  ContentHash access = topology;
  bool symmetric = true;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (edges[i].forward == unreachable) access = mix(access, 2 * i);
    if (edges[i].backward == unreachable) access = mix(access, 2 * i + 1);
    symmetric = symmetric && edges[i].forward == edges[i].backward;
  }
  return {std::move(edges), access, symmetric, std::move(history)};
}

}  // namespace roadknn
