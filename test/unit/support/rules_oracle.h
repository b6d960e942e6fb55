// The right answers under rules of the road, by a way that shares nothing with the core: Dijkstra's
// algorithm over a vertex and the last few roads, with each rule read as the manual words it.
#pragma once

#include "test/unit/support/world.h"

namespace roadknn::test {

// As true_costs(), which calls this for a world that has rules.
std::vector<std::vector<Cost>> legal_costs(const World& world, const std::vector<Place>& origins,
                                           const std::vector<Place>& targets, Direction direction);

// Some of a road, travelled from its source towards its target or back.
struct Move {
  const Road* road;
  bool forward;

  auto operator<=>(const Move&) const = default;
};

// What the turns of a route cost, given in travel order; `unreachable` if it is illegal.
Cost cost_of_turns(const World& world, const std::vector<Move>& route);

}  // namespace roadknn::test
