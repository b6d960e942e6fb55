// When `auto` builds the hierarchy, for kNN, routes and groups alike. Work is counted, not timed,
// and its unit is one vertex settled by `ine`.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

// What it would take to have the hierarchy and its metric; `unreachable` if there can be none.
double hierarchy_price(Network& network);

// What `auto` spends on an index for these sources without waiting to see if it pays.
constexpr double registered_allowance = 300'000;
inline double allowance(const Owner& owner) {
  return owner.store != nullptr ? registered_allowance : 0;
}

// Whether the network has a hierarchy, after building it if searches have spent what that costs.
bool hierarchy_is_ready(Network& network);

}  // namespace roadknn
