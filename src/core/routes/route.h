// A route as the traveller takes it, and as the user's rows and a line.
#pragma once

#include "core/graph/seeds.h"
#include "core/routes/path.h"

namespace roadknn {

struct Route {
  // The cheaper of `path`, which a search in `direction` found from the origin to the entrances,
  // and of staying inside the origin's edge. One of the two must be possible.
  Route(const Network& network, Direction direction, Position origin,
        std::span<const Position> entrances, const Path& path);

  // A route that is known already, and goes somewhere.
  explicit Route(std::vector<Leg> known) : legs(std::move(known)) {}

  std::vector<Leg> legs;  // in travel order; none if the route goes nowhere
  Position origin;

  // A run of pieces of one row is named once. Needs the edges to have ids.
  std::vector<EdgeId> edge_ids(const Topology& topology) const;

  // Needs the network to have geometry. NaN if it passes an edge that cannot be measured.
  double metres(const Topology& topology) const;

  // Two points or more, or none where the network has no geometry. A row without a line is bridged.
  std::vector<Point> line(const Topology& topology) const;
};

}  // namespace roadknn
