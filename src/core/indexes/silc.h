// SILC (Sankaranarayanan, Alborzi and Samet, 2005): for every pair of nodes, the first arc of a
// shortest path. Targets that lie together mostly share that arc, so each node keeps a quadtree
// of them, stored as runs along the Morton curve, with bounds on cost over straight-line distance.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

// By node: the quadrants that it lies in, two bits for each level of a quadtree over the network.
// The Morton curve has the nodes in ascending code, and then number.
std::vector<uint64_t> morton_codes(const Network& network);

struct Silc {
  static constexpr PartInfo info{"silc", Dependency::costs, true};

  // Needs StraightLine::require(). Throws Fault::cannot_run past the limits.
  static Silc build(Network& network, Direction direction);
  static constexpr size_t most_nodes = 25'000;
  static constexpr size_t most_edges = 100'000;
  static constexpr size_t most_blocks = 40'000'000;

  struct Block {
    uint32_t first;   // the place on the curve where it starts
    uint32_t arc;     // in Graph::out.items; `none` if there is no way
    float low, high;  // cost per metre of straight line
  };

  // A chain is a run of nodes that have two neighbours each.
  struct Place {
    uint32_t on_curve;
    uint32_t chain;  // `none` for other nodes
  };

  Array<Place> places;    // by node
  Lists<Block> blocks;    // by node, along the curve
  Array<NodeCost> jumps;  // by arc: the far end of the chain that it enters, or else its head

  const Block& block(Node from, Node to) const {
    return std::ranges::upper_bound(blocks[from], places[to].on_curve, {}, &Block::first)[-1];
  }

  // The least cost per metre from a node to those on the curve from `first` to `last`. It is
  // `unreachable` if there is no path to any of them.
  Cost least_rate(Node from, Node first, Node last) const;

  auto fields() { return std::tie(places, blocks, jumps); }
};

}  // namespace roadknn
