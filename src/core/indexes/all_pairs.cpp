// Rows are filled from the top of the hierarchy down. A shortest path to a higher node starts with
// an upward arc, whose head has its row already. One to a lower node ends with a downward arc,
// whose tail is earlier in the same row.
#include "core/indexes/all_pairs.h"

#include "core/base/error.h"
#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

// The upward arcs of `ranks`, with tails and heads numbered by their place in it.
Lists<NodeCost> arcs_among(const Lists<UpArc>& arcs, std::span<const Rank> ranks) {
  return Lists<NodeCost>::gather(ranks.size(), [&](auto emit) {
    for (size_t tail = 0; tail < ranks.size(); ++tail)
      for (const UpArc& arc : arcs[ranks[tail]]) {
        const auto head = std::ranges::lower_bound(ranks, arc.head, std::greater());
        emit(tail, {static_cast<Node>(head - ranks.begin()), arc.cost});
      }
  });
}

}  // namespace

AllPairs AllPairs::of(Network& network, std::span<const Rank> ranks) {
  const Metric& metric = network.get<Metric>();
  const Lists<NodeCost> up = arcs_among(metric.climbing(Direction::outbound), ranks);
  const Lists<NodeCost> down = arcs_among(metric.climbing(Direction::inbound), ranks);
  const size_t size = ranks.size();
  std::vector<Cost> costs;
  costs.reserve(size * size);
  for (size_t from = 0; from < size; ++from) {
    stop::poll();
    costs.resize((from + 1) * size, unreachable);
    Cost* row = &costs[from * size];
    for (const auto [head, cost] : up[from]) {
      const Cost* onward = &costs[head * size];
      for (size_t to = 0; to < from; ++to) row[to] = std::min(row[to], cost + onward[to]);
    }
    row[from] = 0;
    for (size_t to = from + 1; to < size; ++to)
      for (const auto [tail, cost] : down[to]) row[to] = std::min(row[to], row[tail] + cost);
  }
  return {size, std::move(costs)};
}

MaterializedCosts MaterializedCosts::build(Network& network, Direction) {
  const Array<Rank>& rank = network.get<Hierarchy>().rank;
  const auto top = static_cast<Rank>(rank.size() - 1);
  std::vector<Rank> ranks;
  std::vector<uint32_t> place;
  for (Node node = 0; node < rank.size(); ++node) {
    ranks.push_back(top - node);
    place.push_back(top - rank[node]);
  }
  return {{}, std::move(place), AllPairs::of(network, ranks)};
}

const MaterializedCosts& MaterializedCosts::require(Network& network) {
  if (const size_t nodes = network.node_count(); nodes > most_nodes)
    throw Error(Fault::cannot_run,
                "the network is past the limit of algorithm \"ier_materialized\", which is " +
                    std::to_string(most_nodes) + " vertices: the costs between its " +
                    std::to_string(nodes) + " vertices would take " +
                    std::to_string(nodes * nodes / (1'000'000 / sizeof(Cost))) + " MB",
                "Use algorithm => 'ier' or 'auto', or a smaller part of the network.");
  Hierarchy::require(network);
  return network.get<MaterializedCosts>();
}

}  // namespace roadknn
