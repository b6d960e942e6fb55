// The costs between all pairs of a few nodes, its keys, while an index is being built.
#pragma once

#include <span>
#include <vector>

#include "core/base/types.h"

namespace roadknn {

class CostTable {
 public:
  explicit CostTable(size_t node_count) : key_of_(node_count, none) {}

  // Makes `nodes` the keys, with no path between any two. Repeats are dropped.
  void reset(std::span<const Node> nodes);

  const std::vector<Node>& keys() const { return keys_; }
  uint32_t key_of(Node node) const { return key_of_[node]; }  // `none` for other nodes

  Cost& at(size_t from, size_t to) { return costs_[from * keys_.size() + to]; }
  std::span<Cost> costs() { return costs_; }

  // Adds a path from a key. It is ignored unless `to` is a key as well.
  void add(Node from, Node to, Cost cost);

  // Adds the paths between `nodes` that extract() gave for another table.
  void add(std::span<const Node> nodes, std::span<const Cost> costs);

  // The square of costs between some of the keys.
  std::vector<Cost> extract(std::span<const Node> nodes);

  // Lets paths pass through `nodes`: these rounds of the Floyd-Warshall algorithm.
  void close_over(std::span<const Node> nodes);

 private:
  std::vector<uint32_t> key_of_;
  std::vector<Node> keys_;
  std::vector<Cost> costs_;
};

}  // namespace roadknn
