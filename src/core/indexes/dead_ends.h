// The trees that hang off a network: dead ends, with their branches. Every path out of a tree
// passes the node that it hangs from, its *anchor*. So an index of labels needs none for the nodes
// of a tree, and on roads those are a third of all nodes or more.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

struct DeadEnds {
  // Costs are those of a search in `direction` that runs towards the anchor.
  static DeadEnds of(const Network& network, Direction direction);

  // Of a longer dead end only the outer nodes are taken, so that within() takes few steps.
  static constexpr size_t most_depth = 32;

  Array<Node> parent;     // by node; one that is in no tree is its own parent
  Array<Cost> to_parent;  // by node

  bool is_anchor(Node node) const { return parent[node] == node; }

  // The node's anchor, which may be itself, and the cost to it.
  NodeCost anchor_of(Node node) const;

  // The cost between two nodes that have one anchor. `reversed` is for the opposite direction.
  Cost within(Node from, Node to, const DeadEnds& reversed) const;

  auto fields() { return std::tie(parent, to_parent); }
};

}  // namespace roadknn
