#pragma once

#include "core/base/flags.h"
#include "core/graph/network.h"

namespace roadknn {

// The edges that a point may snap to: open, allowed by the registration, and not on an island.
struct Snappable {
  static constexpr PartInfo info{"snappable", Dependency::access};
  static Snappable build(Network& network, Direction);

  Array<flags::Word> edges;
  Array<flags::Word> with_islands;  // the same and the islands; empty if there are none
  uint32_t largest_component = 0;

  auto fields() { return std::tie(edges, with_islands, largest_component); }
};

}  // namespace roadknn
