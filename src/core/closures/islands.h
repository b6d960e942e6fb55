#pragma once

#include <optional>

#include "core/closures/neighbourhood.h"
#include "core/snapping/snappable.h"

namespace roadknn {

// What Snappable::build() would give for a network that has its workspace's graphs, found by
// looking only around the closed edges. Nothing if that is not enough to tell.
std::optional<Snappable> snappable_after_closure(Network& network, const Workspace& workspace);

// Open edges that may have joined or left the islands. The others are as they were.
struct IslandChange {
  Edge edge;
  bool is_connected;
};
using IslandChanges = std::optional<std::vector<IslandChange>>;

// Under rules of the road. Nothing if this neighbourhood is not enough to tell.
IslandChanges legal_island_changes(Network& network, const Workspace& workspace,
                                   const Neighbourhood& around);

}  // namespace roadknn
