// When `auto` builds the hierarchy, for kNN, routes and groups alike. Work is counted, not timed,
// and its unit is one node settled by `ine`.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

// What it would take to have the hierarchy and its metric; `unreachable` if there can be none.
double hierarchy_price(Network& network);

// What `auto` spends on an index for these sources without waiting to see if it pays.
constexpr double registered_allowance = 300'000;
inline double allowance(const Owner& owner) {
  return owner.shared_cache != nullptr ? registered_allowance : 0;
}

// Whether the network has a hierarchy, after building it if searches have spent what that costs.
bool hierarchy_is_ready(Network& network);

// Notes work that was done without a hierarchy, and that brings the time to build one nearer.
inline void record_wavefront(Network& network, uint64_t settled) {
  network.forgone_savings += static_cast<double>(settled);
}

// Whether straight lines are at least this tight a bound, and worth having. Placing the nodes costs
// about as much as settling them all, so that waits until searches have done as much work.
bool straight_lines_pay(Network& network, double tightness = 0.6);

// Whether `swh` is likely to find the nearest `k` of `poi_count` POIs sooner than `ine`. It needs
// room between the POIs to steer in, and few enough of them to give it a direction.
bool swh_beats_ine(Network& network, size_t poi_count, uint32_t k);

}  // namespace roadknn
