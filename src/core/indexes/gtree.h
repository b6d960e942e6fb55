// G-tree (Zhong, Li, Tan, Zhou and Gong, 2015), in flat arrays. A border of a cell is a node in it
// with an arc to or from the outside, so any path in or out passes one. Each cell has a matrix of
// true costs between some of its nodes, its *keys*. Any other cost can be assembled from those.
#pragma once

#include "core/indexes/partition.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

struct GTree {
  static constexpr PartInfo info{"gtree", Dependency::costs, true};
  static GTree build(Network& network, Direction direction);

  // The tree, after Partition::require().
  static const GTree& require(Network& network, Direction direction);

  // Rows are read in blocks of this many costs, and `matrices` is padded to allow it.
  static constexpr uint32_t block = 8;

  // The keys of a leaf are its nodes, and its matrix has a row for each: the costs to the
  // leaf's borders, then those from them. The keys of any other cell are its children's borders,
  // child after child, and its matrix is square.
  struct Layout {
    size_t matrix;  // where it starts
    uint32_t key_count;
    uint32_t first_key;  // where its borders start among its parent's keys
  };

  // A node as a key of its leaf.
  struct Slot {
    Cell leaf : 18;
    uint32_t key : 14;
  };

  uint32_t depth = 0;  // the level of its leaves, which are larger than the partition's
  uint32_t largest_leaf = 0;
  uint32_t halves = 2;  // of a leaf's row; 1 if costs to and from the borders are the same
  Array<Layout> cells;
  Lists<uint32_t> borders;   // by cell: which of its keys they are
  Lists<Node> leaf_borders;  // by cell: which nodes they are; for leaves only
  Array<Slot> slots;         // by node
  Array<Cost> matrices;

  bool is_leaf(Cell cell) const { return cell >= tree::first_on(depth); }

  std::span<const Cost> to_borders(Slot slot) const { return half_row(slot, 0); }
  std::span<const Cost> from_borders(Slot slot) const { return half_row(slot, halves - 1); }

  auto fields() {
    return std::tie(depth, largest_leaf, halves, cells, borders, leaf_borders, slots, matrices);
  }

 private:
  std::span<const Cost> half_row(Slot slot, size_t half) const {
    const size_t width = borders[slot.leaf].size();
    return {matrices.data() + cells[slot.leaf].matrix + (halves * size_t{slot.key} + half) * width,
            width};
  }
};

// The POIs as G-tree sees them: which cells have any, and what each leaf has.
struct Occurrences {
  static constexpr PartInfo info{"occurrences", Dependency::costs, true};
  static Occurrences build(PoiLayer& layer, Direction direction);

  struct Entrance {
    uint32_t key;
    Poi poi;
    Cost cost;
  };

  Array<uint8_t> occupied;  // by cell
  Lists<Entrance> in_leaf;  // by cell

  auto fields() { return std::tie(occupied, in_leaf); }
};

}  // namespace roadknn
