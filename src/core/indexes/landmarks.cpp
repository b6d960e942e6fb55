#include "core/indexes/landmarks.h"

#include "core/base/error.h"
#include "core/graph/components.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

// A bound is the difference of two long sums, so it gives up more than their rounding can add.
constexpr double margin = 1e-9;

void fill_column(Dijkstra& dijkstra, Vertex landmark, size_t column,
                 std::vector<LandmarkCosts::Vector>& rows) {
  const End start{landmark, 0};
  dijkstra.start({&start, 1});
  while (dijkstra.frontier() != unreachable) {
    stop::poll();
    dijkstra.settle();
  }
  for (Vertex vertex = 0; vertex < rows.size(); ++vertex)
    rows[vertex][column] = dijkstra.distances()[vertex];
}

}  // namespace

// Each landmark is the vertex farthest from those before it; the first, from an arbitrary vertex.
LandmarkCosts LandmarkCosts::build(Network& network, Direction) {
  check_limit(network.topology().vertex_count(), most_vertices, "vertices for landmarks");
  const Graph& graph = network.get<Graph>();
  if (graph.vertex_count() == 0) return {};
  const Components components(graph);
  const uint32_t largest = components.largest();
  std::vector<Vertex> eligible;
  for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
    if (components.of_vertex[vertex] == largest) eligible.push_back(vertex);

  Counters counters;
  Dijkstra outwards(graph, counters);
  Dijkstra inwards(network.get<Graph>(Direction::inbound), counters);
  std::vector<Vector> from(graph.vertex_count());
  std::vector<Vector> to(network.costs().symmetric ? 0 : from.size());
  std::vector<Cost> gap(from.size());
  fill_column(outwards, eligible.front(), 0, from);
  for (size_t column = 0; column < count; ++column) {
    for (const Vertex vertex : eligible)
      gap[vertex] = column < 2 ? from[vertex][0] : std::min(gap[vertex], from[vertex][column - 1]);
    const Vertex landmark = std::ranges::max(eligible, {}, [&](Vertex each) { return gap[each]; });
    fill_column(outwards, landmark, column, from);
    if (!to.empty()) fill_column(inwards, landmark, column, to);
  }
  return {std::move(from), std::move(to)};
}

Landmarks::Landmarks(Network& network, Direction direction) {
  const LandmarkCosts& costs = network.get<LandmarkCosts>();
  from_ = costs.from.data();
  to_ = costs.to.empty() ? from_ : costs.to.data();
  if (direction == Direction::inbound) std::swap(from_, to_);
}

Landmarks::Target Landmarks::goal(std::span<const End> ends) const {
  Target goal{};
  goal.from.fill(unreachable);
  goal.to.fill(-unreachable);
  for (const auto [vertex, cost] : ends)
    for (size_t i = 0; i < LandmarkCosts::count; ++i) {
      goal.from[i] = std::min(goal.from[i], (from_[vertex][i] + cost) * (1 - margin));
      goal.to[i] = std::max(goal.to[i], to_[vertex][i] * (1 + margin) - cost * (1 - margin));
    }
  return goal;
}

}  // namespace roadknn
