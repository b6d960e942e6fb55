// ROAD's indexes (Lee, Lee, Zheng and Tian, 2012). An Rnet is a set of edges: a cell of the
// partition, with each edge between two leaves given to one of them. Its borders are the nodes
// that have edges both in and outside it, and its shortcuts join them.
#pragma once

#include "core/indexes/partition.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

// For each node, a tree of the Rnets that it is a border of, with its edges as the leaves.
struct RouteOverlay {
  static constexpr PartInfo info{"route_overlay", Dependency::costs, true};
  static RouteOverlay build(Network& network, Direction direction);

  // The overlay, after Partition::require().
  static const RouteOverlay& require(Network& network, Direction direction);

  // A branch of plain edges. No node is a border of the root, so its number is free for this.
  static constexpr Cell edges = 0;

  // One Rnet of a node's tree. Its hops (shortcuts, or arcs) end where those of the next branch
  // begin.
  struct Branch {
    Cell rnet;
    uint32_t after;  // the first branch that is not below it
    uint32_t first_hop;
  };

  uint32_t rnet_count = 0;
  Array<uint32_t> first_branch;  // by node, and one more
  Array<Branch> branches;        // each tree in preorder, and one more
  Array<NodeCost> hops;
  Array<Cell> enclosing;  // by node: the smallest Rnet that has all its edges

  auto fields() { return std::tie(rnet_count, first_branch, branches, hops, enclosing); }
};

// The Rnets that have a POI inside, which a search must not skip. A POI on a border does not count,
// because the shortcuts lead to it.
struct AssociationDirectory {
  static constexpr PartInfo info{"association_directory", Dependency::costs, true};
  static AssociationDirectory build(PoiLayer& layer, Direction direction);

  Array<uint8_t> occupied;  // by Rnet; 0 for RouteOverlay::edges

  auto fields() { return std::tie(occupied); }
};

}  // namespace roadknn
