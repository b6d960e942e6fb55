#include "core/indexes/landmarks.h"

#include "core/base/error.h"
#include "core/graph/components.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

// A bound is the difference of two long sums. It is lowered by this share of each, which is more
// than their rounding errors.
constexpr double margin = 1e-9;

void fill_column(Dijkstra& dijkstra, Node landmark, size_t column,
                 std::vector<LandmarkCosts::Vector>& rows) {
  const Seed start{landmark, 0};
  dijkstra.start({&start, 1});
  while (dijkstra.frontier() != unreachable) {
    stop::poll();
    dijkstra.settle();
  }
  for (Node node = 0; node < rows.size(); ++node) rows[node][column] = dijkstra.distances()[node];
}

}  // namespace

// Each landmark is the node farthest from those before it; the first, from an arbitrary node.
LandmarkCosts LandmarkCosts::build(Network& network, Direction) {
  check_limit(network.node_count(), most_nodes, "vertices for landmarks");
  const Graph& graph = network.get<Graph>();
  if (graph.node_count() == 0) return {};
  const Components components(graph);
  const uint32_t largest = components.largest();
  std::vector<Node> eligible;
  for (Node node = 0; node < graph.node_count(); ++node)
    if (components.of_node[node] == largest) eligible.push_back(node);

  Counters counters;
  Dijkstra outwards(graph, counters);
  Dijkstra inwards(network.get<Graph>(Direction::inbound), counters);
  std::vector<Vector> from(graph.node_count());
  std::vector<Vector> to(network.is_symmetric() ? 0 : from.size());
  std::vector<Cost> gap(from.size());
  fill_column(outwards, eligible.front(), 0, from);
  for (size_t column = 0; column < count; ++column) {
    for (const Node node : eligible)
      gap[node] = column < 2 ? from[node][0] : std::min(gap[node], from[node][column - 1]);
    const Node landmark = std::ranges::max(eligible, {}, [&](Node each) { return gap[each]; });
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

Landmarks::Target Landmarks::destination(std::span<const Seed> seeds) const {
  Target target{};
  target.from.fill(unreachable);
  target.to.fill(-unreachable);
  for (const auto [node, cost] : seeds)
    for (size_t i = 0; i < LandmarkCosts::count; ++i) {
      target.from[i] = std::min(target.from[i], (from_[node][i] + cost) * (1 - margin));
      target.to[i] = std::max(target.to[i], to_[node][i] * (1 + margin) - cost * (1 - margin));
    }
  return target;
}

}  // namespace roadknn
