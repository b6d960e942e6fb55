#pragma once

#include "core/graph/graph.h"

namespace roadknn {

// The strongly connected components.
struct Components {
  std::vector<uint32_t> of_node;
  std::vector<uint32_t> sizes;

  explicit Components(const Graph& graph);

  // Needs a node.
  uint32_t largest() const {
    return static_cast<uint32_t>(std::ranges::max_element(sizes) - sizes.begin());
  }
  uint32_t largest_size() const { return sizes.empty() ? 0 : std::ranges::max(sizes); }
};

}  // namespace roadknn
