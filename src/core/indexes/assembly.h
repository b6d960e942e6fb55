// Costs from one origin, put together from G-tree's matrices. The costs to a cell's borders are
// kept once they are known ("materialized"), so targets that lie close together share the work.
#pragma once

#include "core/graph/graph.h"
#include "core/indexes/gtree.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// For an origin whose ends are in one leaf. The cells that contain it are called its home.
class Assembly {
 public:
  Assembly(Network& network, Direction direction, Counters& counters);

  void start(std::span<const End> ends);

  Cell leaf() const { return leaf_; }

  // The cost to the nearest border: into the cell, or out of it if it is home.
  Cost to_cell(Cell cell);

  // The cost to a vertex of any leaf but the origin's.
  Cost to_vertex(GTree::Slot slot);

  // In the origin's leaf, Dijkstra's algorithm goes one vertex at a time. It never leaves the leaf:
  // from the first border on, the matrix stands in for the ways around the outside.
  Cost leaf_frontier();
  End settle_in_leaf();

  // The cost to any vertex.
  Cost to_vertex(Vertex vertex);

 private:
  struct Entry {
    Cost key;
    Vertex vertex;
  };

  std::span<const Cost> to_borders(Cell cell);
  void materialize(Cell cell);
  void upward();
  uint32_t allot(size_t count);
  void reach(Vertex vertex, Cost cost);

  const GTree& gtree_;
  const Graph& graph_;
  Counters& counters_;

  Cell leaf_ = 0;
  Cell top_ = 0;                // the highest home cell whose borders are known
  Scratch<uint32_t> start_of_;  // by cell: where its borders' costs are in `costs_`; 0 if nowhere
  std::vector<Cost> costs_;
  uint32_t used_ = 0;

  Distances in_leaf_;  // by key
  Queue<Entry> queue_;
  bool left_leaf_ = false;
};

// An origin inside an edge that joins two leaves needs an assembly for each end.
class Assemblies {
 public:
  Assemblies(Network& network, Direction direction, Counters& counters)
      : gtree_(GTree::require(network, direction)),
        sides_{{{network, direction, counters}, {network, direction, counters}}} {}

  void start(std::span<const End> ends) {
    const auto leaf = [&](const End& end) { return gtree_.slots[end.vertex].leaf; };
    size_ = leaf(ends.front()) == leaf(ends.back()) ? 1 : 2;
    for (size_t i = 0; i < size_; ++i) sides_[i].start(size_ == 1 ? ends : ends.subspan(i, 1));
  }

  std::span<Assembly> sides() { return {sides_.data(), size_}; }

 private:
  const GTree& gtree_;
  std::array<Assembly, 2> sides_;
  size_t size_ = 0;
};

}  // namespace roadknn
