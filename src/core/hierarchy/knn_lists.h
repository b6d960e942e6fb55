#pragma once

#include "core/hierarchy/knn_table.h"

namespace roadknn {

// The lists of a table while it is made.
class KnnLists {
 public:
  KnnLists(uint32_t width, size_t count, size_t poi_count);

  // Makes room for another list, which is empty, and returns its index. Lists may move.
  uint32_t add();

  Cost* costs(uint32_t index) { return &costs_[size_t{index} * width_]; }
  Poi* pois(uint32_t index) { return &pois_[size_t{index} * width_]; }
  KnnTable::List operator[](uint32_t index) { return {costs(index), pois(index)}; }

  // Offers a list the POIs of another, each dearer by `offset`.
  void merge(uint32_t index, KnnTable::List other, Cost offset);

  // Offers a list one POI. Returns whether it is new there, or cheaper than it was.
  bool offer(uint32_t index, Hit hit);

  KnnTable finish(std::vector<KnnTable::References> references, const Targets& targets);

 private:
  uint32_t width_;
  std::vector<Cost> costs_;
  std::vector<Poi> pois_;
  std::vector<uint64_t> taken_in_;  // by POI: the last merge that took it
  uint64_t merges_ = 0;
};

}  // namespace roadknn
