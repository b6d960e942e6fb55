#pragma once

#include <string_view>

#include "test/unit/support/world.h"

namespace roadknn::test {

// `ier_phl` refuses a network whose directions differ, so for it this gives every road one cost and
// drops the rules that depend on where a route has come from. Sides and delays stay.
inline void make_two_way_for(std::string_view algorithm, World& world) {
  if (algorithm != "ier_phl") return;
  for (Road& road : world.roads) {
    road.reverse_cost = road.cost;
    road.local_only = false;
  }
  world.turns.clear();
  world.u_turn_cost = 0;
}

}  // namespace roadknn::test
