#pragma once

#include <optional>

#include "core/closures/workspace.h"
#include "core/snapping/snappable.h"

namespace roadknn {

// What Snappable::build() would give without the workspace's closed edges, found by looking only
// around them. Nothing if that is not enough to tell. `open` must be the identity.
std::optional<Snappable> snappable_after_closure(Network& open, const Workspace& workspace);

}  // namespace roadknn
