#pragma once

#include "core/graph/turn_lister.h"

namespace roadknn {

// A network with a closure has this part if it has the nodes of the open network. Its arcs are then
// among that network's, but for these turns: the U-turns at the dead ends that the closure makes.
struct NewTurns {
  static constexpr PartInfo info{"new_turns", Dependency::access};

  Array<Turn> turns;

  auto fields() { return std::tie(turns); }
};

}  // namespace roadknn
