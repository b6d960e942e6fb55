// What `auto` needs to know to choose a wavefront when there is no hierarchy.
#pragma once

#include "core/search/straight_line.h"

namespace roadknn {

// Whether straight lines are at least this tight and worth having. Placing the vertices costs about
// as much as settling them all, so that waits until searches have spent as much.
inline bool straight_lines_pay(Network& network, double tightness = 0.6) {
  const Topology& topology = network.topology();
  return topology.layout.has_geometry &&
         (network.forgone_savings >= static_cast<double>(topology.vertex_count()) ||
          network.peek<StraightLine>() != nullptr) &&
         network.get<StraightLine>().tightness >= tightness;
}

// Whether `swh` is likely to find the nearest `k` of `poi_count` POIs sooner than `ine`. It needs
// room between the POIs to steer in, and few enough of them to give it a direction.
inline bool swh_beats_ine(Network& network, size_t poi_count, uint32_t k) {
  return k <= 10 && k < poi_count && network.topology().vertex_count() >= 250 * poi_count &&
         straight_lines_pay(network, 0.9);
}

}  // namespace roadknn
