// The costs between all pairs of a few vertices, its keys, while an index is being built.
#pragma once

#include <span>
#include <vector>

#include "core/base/types.h"

namespace roadknn {

class CostTable {
 public:
  explicit CostTable(size_t vertex_count) : key_of_(vertex_count, none) {}

  // Starts again with no way between any two of `vertices`. Repeats are dropped.
  void reset(std::span<const Vertex> vertices);

  const std::vector<Vertex>& keys() const { return keys_; }
  uint32_t key_of(Vertex vertex) const { return key_of_[vertex]; }  // `none` for other vertices

  Cost& at(size_t from, size_t to) { return costs_[from * keys_.size() + to]; }
  std::span<Cost> costs() { return costs_; }

  // Adds one way, if it ends at a key. It must start at one.
  void add(Vertex from, Vertex to, Cost cost);

  // Adds the ways between `vertices` that extract() gave for another table.
  void add(std::span<const Vertex> vertices, std::span<const Cost> costs);

  // The square of costs between some of the keys.
  std::vector<Cost> extract(std::span<const Vertex> vertices);

  // Lets ways pass through `vertices`, as Floyd and Warshall do.
  void close_over(std::span<const Vertex> vertices);

 private:
  std::vector<uint32_t> key_of_;
  std::vector<Vertex> keys_;
  std::vector<Cost> costs_;
};

}  // namespace roadknn
