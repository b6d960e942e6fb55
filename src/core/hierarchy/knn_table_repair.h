#pragma once

#include "core/hierarchy/knn_table.h"

namespace roadknn {

// A way to an answer table that needs no hierarchy: from the table of an earlier version of the
// network, in which only a few edges were different. The network must be without rules.
class KnnTableRepair {
 public:
  // Nothing if the shared cache has no such table. `size` is as in KnnTable.
  static std::optional<KnnTableRepair> find(PoiLayer& layer, Direction direction, uint32_t size);

  size_t change_count() const { return changes_.size(); }

  // Gives the layer its table, unless the changes prove to reach too much of the network.
  bool run();

 private:
  KnnTableRepair(PoiLayer& layer, Direction direction, uint32_t size)
      : layer_(&layer), direction_(direction), size_(size) {}

  PoiLayer* layer_;
  Direction direction_;
  uint32_t size_;
  std::shared_ptr<PartCache> holder_;  // of `earlier_`
  const KnnTable* earlier_ = nullptr;
  std::span<const Edge> changes_;
};

}  // namespace roadknn
