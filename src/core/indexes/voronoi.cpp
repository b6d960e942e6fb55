#include "core/indexes/voronoi.h"

#include "core/graph/seeds.h"
#include "core/search/dijkstra.h"

namespace roadknn {

// One search runs backwards from all generators, and each node joins the cell that reaches it
// first.
VoronoiDiagram VoronoiDiagram::build(PoiLayer& layer, Direction direction) {
  Network& network = layer.network();
  std::vector<uint32_t> cell(network.node_count(), none);
  Seeds generators;
  for (const Targets::Entrance& entrance : layer.get<Targets>(direction).at.all()) {
    cell[entrance.node] = entrance.node;
    generators.push_back({entrance.node, 0});
  }

  Counters uncounted;
  Dijkstra search(network.get<Graph>(reverse(direction)), uncounted);
  std::vector<Cost> to_generator(cell.size(), unreachable);
  std::vector<Node> improved;
  for (search.start(generators); search.frontier() != unreachable; improved.clear()) {
    stop::poll();
    const NodeCost at = search.settle([&](const Arc& arc) { improved.push_back(arc.head); });
    to_generator[at.node] = at.cost;
    for (const Node node : improved) cell[node] = cell[at.node];
  }
  return {CellShortcuts::of(network.get<Graph>(direction), std::move(cell), "voronoi"),
          std::move(to_generator)};
}

}  // namespace roadknn
