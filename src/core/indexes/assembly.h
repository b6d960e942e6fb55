// Costs from one origin, put together from G-tree's matrices. The costs to a cell's borders are
// kept once they are known ("materialized"), so targets that lie close together share the work.
#pragma once

#include <deque>

#include "core/graph/graph.h"
#include "core/indexes/gtree.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// For an origin whose seeds are all in one leaf.
class Assembly {
 public:
  Assembly(Network& network, Direction direction, Counters& counters);

  void start(std::span<const Seed> seeds);

  Cell leaf() const { return leaf_; }

  // The cost to the cell's nearest border. That is the cost of entering the cell, or of leaving it
  // if it contains the origin.
  Cost to_cell(Cell cell);

  // The cost to a node of any leaf but the origin's.
  Cost to_node(GTree::Slot slot);

  // Dijkstra's algorithm inside the origin's leaf, one node at a time. A shortest path may leave
  // the leaf and come back, so when the search first meets a border, all the leaf's borders are
  // queued at their true costs from the matrix.
  Cost leaf_frontier();
  NodeCost settle_in_leaf();

  // The cost to any node.
  Cost to_node(Node node);

 private:
  struct Entry {
    Cost key;
    Node node;
  };

  std::span<const Cost> to_borders(Cell cell);
  void materialize(Cell cell);
  void upward();
  uint32_t allot(size_t count);
  void reach(Node node, Cost cost);

  const GTree& gtree_;
  const Graph& graph_;
  Counters& counters_;

  Cell leaf_ = 0;
  Cell top_ = 0;                // the highest cell around the origin whose borders' costs are known
  Scratch<uint32_t> start_of_;  // by cell: where its borders' costs are in `costs_`; 0 if nowhere
  std::vector<Cost> costs_;
  uint32_t used_ = 0;

  Distances in_leaf_;  // by key
  Queue<Entry> queue_;
  bool left_leaf_ = false;
};

// One assembly for each leaf that an origin has seeds in.
class Assemblies {
 public:
  Assemblies(Network& network, Direction direction, Counters& counters)
      : gtree_(GTree::require(network, direction)),
        network_(network),
        direction_(direction),
        counters_(counters) {}

  void start(std::span<const Seed> seeds) {
    const auto leaf = [&](const Seed& seed) { return gtree_.slots[seed.node].leaf; };
    seeds_.assign(seeds.begin(), seeds.end());
    std::ranges::sort(seeds_, {}, leaf);
    size_ = 0;
    for (auto first = seeds_.begin(); first != seeds_.end(); ++size_) {
      const auto last = std::ranges::upper_bound(first, seeds_.end(), leaf(*first), {}, leaf);
      if (size_ == all_.size()) all_.emplace_back(network_, direction_, counters_);
      all_[size_].start({first, last});
      first = last;
    }
  }

  size_t size() const { return size_; }
  Assembly& operator[](size_t index) { return all_[index]; }

 private:
  const GTree& gtree_;
  Network& network_;
  Direction direction_;
  Counters& counters_;
  std::vector<Seed> seeds_;
  std::deque<Assembly> all_;  // those past `size_` are kept for their memory
  size_t size_ = 0;
};

}  // namespace roadknn
