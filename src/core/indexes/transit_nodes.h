// Transit node routing (Bast, Funke, Sanders and Schultes, 2007), on a contraction hierarchy as
// Arz, Luxen and Sanders (2013) build it. The nodes at the top of the hierarchy are the transit
// nodes, and the costs between all of them are stored. Without them the network falls into small
// cells. A path that leaves its cell passes one of a few *access nodes* of its start, and one of
// its end.
#pragma once

#include "core/indexes/all_pairs.h"

namespace roadknn {

struct TransitNodes : OnHierarchy {
  static constexpr PartInfo info{"transit_nodes", Dependency::costs};
  static TransitNodes build(Network& network, Direction);

  // The index, or an error if the network is too large or is unlike roads.
  static const TransitNodes& require(Network& network);
  static constexpr size_t most_nodes = 2'500'000;
  static constexpr size_t most_access_nodes = 100'000'000;

  // `transit` is a place in the table.
  struct Access {
    uint32_t transit;
    Cost cost;
  };

  AllPairs table;
  Array<uint32_t> cell;             // by node; `none` for a transit node
  Lists<Access> outbound, inbound;  // by node; `inbound` is empty if it would be the same

  // The access nodes by which a search in `direction` leaves the node's cell.
  std::span<const Access> access(Node node, Direction direction) const {
    return direction == Direction::inbound && inbound.size() > 0 ? inbound[node] : outbound[node];
  }

  // The locality filter. If it is false, the table gives the cost between the two nodes.
  bool is_local(Node a, Node b) const { return cell[a] == cell[b] && cell[a] != none; }

  auto fields() { return std::tie(table, cell, outbound, inbound); }
};

}  // namespace roadknn
