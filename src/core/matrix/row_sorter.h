// Puts a row of a matrix in the order of knn_join: by cost, and then by column. Costs on a map are
// spread fairly evenly, so a bucket sort takes a tenth of the time of comparing them.
#pragma once

#include <span>
#include <vector>

#include "core/base/types.h"

namespace roadknn {

class RowSorter {
 public:
  // The `k` cheapest that can be reached, with columns for POIs. Good until the next call.
  std::span<const Hit> cheapest(std::span<const Cost> costs, uint32_t k);

 private:
  std::vector<uint32_t> bucket_of_;  // by column
  std::vector<uint32_t> next_;       // by bucket: where its next hit goes
  std::vector<Hit> hits_;
};

}  // namespace roadknn
