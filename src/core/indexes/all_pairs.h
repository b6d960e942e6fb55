// The costs between all pairs of the nodes at the top of the hierarchy, or of all nodes.
#pragma once

#include "core/hierarchy/hierarchy.h"

namespace roadknn {

struct AllPairs {
  // `ranks` is in descending order, and has every ancestor of each of its members.
  static AllPairs of(Network& network, std::span<const Rank> ranks);

  size_t size = 0;
  Array<Cost> costs;  // outbound, a row for each source

  // `from` and `to` are places in `ranks`.
  Cost cost(size_t from, size_t to, Direction direction) const {
    return direction == Direction::outbound ? costs[from * size + to] : costs[to * size + from];
  }

  auto fields() { return std::tie(size, costs); }
};

// Full materialization, as Yiu, Mamoulis and Papadias (2005) call it: every cost is stored.
struct MaterializedCosts : OnHierarchy {
  static constexpr PartInfo info{"materialized_costs", Dependency::costs};
  static MaterializedCosts build(Network& network, Direction);

  // The costs, or Fault::cannot_run before anything is built if there would be too many.
  static const MaterializedCosts& require(Network& network);
  static constexpr size_t most_nodes = 8'000;

  Array<uint32_t> place;  // by node
  AllPairs pairs;

  Cost cost(Node from, Node to, Direction direction) const {
    return pairs.cost(place[from], place[to], direction);
  }

  auto fields() { return std::tie(place, pairs); }
};

}  // namespace roadknn
