#pragma once

#include "core/graph/graph.h"

namespace roadknn {

// The strongly connected components.
struct Components {
  std::vector<uint32_t> of_vertex;
  std::vector<uint32_t> sizes;

  explicit Components(const Graph& graph);

  uint32_t largest_size() const { return sizes.empty() ? 0 : std::ranges::max(sizes); }
};

}  // namespace roadknn
