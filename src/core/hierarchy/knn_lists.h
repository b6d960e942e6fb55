#pragma once

#include "core/hierarchy/knn_table.h"

namespace roadknn {

// The lists of a table while it is made.
class KnnLists {
 public:
  KnnLists(uint32_t width, size_t count, size_t poi_count);

  // Makes room for another list, which is empty, and returns its index. Lists may move.
  uint32_t add();

  Cost* costs(uint32_t index) { return reinterpret_cast<Cost*>(&lists_[index * list_bytes()]); }
  Poi* pois(uint32_t index) { return reinterpret_cast<Poi*>(costs(index) + width_); }
  KnnTable::List operator[](uint32_t index) { return {costs(index), pois(index)}; }

  // Offers a list the POIs of another, each dearer by `offset`.
  void merge(uint32_t index, KnnTable::List other, Cost offset);

  // Offers a list one POI. Returns whether it is new there, or cheaper than it was.
  bool offer(uint32_t index, Hit hit);

  KnnTable finish(std::vector<KnnTable::References> references, const Targets& targets,
                  size_t lists_when_built);

 private:
  size_t list_bytes() const { return width_ * KnnTable::entry_bytes; }

  uint32_t width_;
  std::vector<std::byte> lists_;
  std::vector<uint64_t> taken_in_;  // by POI: the last merge that took it
  uint64_t merges_ = 0;
};

}  // namespace roadknn
