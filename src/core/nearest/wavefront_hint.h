// What `auto` needs to know to choose a wavefront when there is no hierarchy.
#pragma once

#include "core/search/straight_line.h"

namespace roadknn {

// Whether straight lines are worth steering by. Placing the vertices costs about as much as
// settling them all, so an unregistered network waits until searches have spent that.
inline bool straight_lines_pay(Network& network) {
  const Topology& topology = network.topology();
  if (!topology.layout.has_geometry) return false;
  if (network.owner().store == nullptr && network.peek<StraightLine>() == nullptr &&
      network.regret < static_cast<double>(topology.vertex_count()))
    return false;
  return network.get<StraightLine>().tightness >= 0.6;
}

// Whether `swh` is likely to find the nearest `k` of `poi_count` POIs sooner than `ine`. It needs
// room between the POIs to steer in, and few enough of them to give it a direction.
inline bool swh_beats_ine(Network& network, size_t poi_count, uint32_t k) {
  return k <= 25 && k < poi_count && network.topology().vertex_count() >= 100 * poi_count &&
         straight_lines_pay(network);
}

}  // namespace roadknn
