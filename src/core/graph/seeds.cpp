#include "core/graph/seeds.h"

namespace roadknn {

Seeds departures(const Network& network, const Position& position, Direction direction) {
  Seeds seeds;
  add_departures(network, position, direction, seeds);
  return seeds;
}

Seeds arrivals(const Network& network, const Position& position, Direction direction) {
  return departures(network, position, reverse(direction));
}

DirectTrip along(const Network& network, const Position& from, const Position& to,
                 Direction direction) {
  DirectTrip best;
  each_edge_point(network, from, [&](const EdgePoint& start) {
    each_edge_point(network, to, [&](const EdgePoint& stop) {
      if (start.edge != stop.edge) return;
      const Traversals ways(network, start.edge, direction);
      const Cost cost = ways.along(start, stop);
      if (start.fraction == stop.fraction && cost != unreachable)
        best = {cost};
      else if (cost < best.cost)
        best = {cost, ways.cheapest(start, stop)->leg(start.edge, start.fraction, stop.fraction)};
    });
  });
  return best;
}

}  // namespace roadknn
