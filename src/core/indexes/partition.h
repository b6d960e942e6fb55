// The network cut into four parts with few edges between them, each part cut again, and so on.
// G-tree and ROAD share it. The tree is complete, so a cell's relatives are found by arithmetic.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

using Cell = uint32_t;  // the root is 0, and levels follow one another

namespace tree {

constexpr uint32_t fanout = 4;

constexpr Cell first_on(uint32_t level) { return ((Cell{1} << 2 * level) - 1) / 3; }
constexpr Cell parent(Cell cell) { return (cell - 1) / fanout; }
constexpr Cell child(Cell cell, uint32_t which) { return fanout * cell + 1 + which; }

constexpr bool contains(Cell cell, Cell leaf) {
  while (leaf > cell) leaf = parent(leaf);
  return leaf == cell;
}

// The first level whose cells have no more than `size` of `nodes` each.
constexpr uint32_t level_for(size_t nodes, size_t size) {
  uint32_t level = 1;
  while (nodes > size << 2 * level) ++level;
  return level;
}

}  // namespace tree

struct Partition {
  static constexpr PartInfo info{"partition", Dependency::search_graph};
  static Partition build(Network& network, Direction);

  // The partition, or Fault::cannot_run if the parts have too many borders to be of use.
  static const Partition& require(Network& network);

  bool usable = false;  // if not, the arrays are empty
  uint32_t depth = 0;   // the level of the leaves; at least 1

  Array<uint32_t> path;         // by node: two bits for each step from the root to its leaf
  Array<uint8_t> border_level;  // by node: the first level on which an edge leaves its cell

  Cell cell(Node node, uint32_t level) const {
    return tree::first_on(level) + (path[node] >> 2 * (depth - level));
  }

  auto fields() { return std::tie(usable, depth, path, border_level); }
};

}  // namespace roadknn
