// A network and its POIs as a user would give them, by id, with nothing of the core's own making.
#pragma once

#include <map>
#include <optional>
#include <ostream>
#include <random>

#include "core/pois/poi_index.h"

namespace roadknn::test {

struct Road {
  int64_t id, source, target;
  Cost cost, reverse_cost;  // `unreachable` where closed
};

struct World {
  std::vector<Road> roads;
  std::vector<PoiRow> pois;         // at vertices and on edges
  std::map<int64_t, Point> points;  // by vertex id, in metres; empty for no geometry

  // Every line has a bend of its own, so that no two rows are twins.
  EdgeRows edge_rows() const;
  std::shared_ptr<Network> network(const Owner& owner = {}) const;
  std::shared_ptr<PoiIndex> poi_index(const Owner& owner = {}) const;
};

std::ostream& operator<<(std::ostream& out, const World& world);

using Random = std::mt19937_64;

// A whole number from `low` to `high`, both included.
int64_t pick(Random& random, int64_t low, int64_t high);

// Has about `size` vertices, and coordinates. Among its kinds are one-way streets, closed edges,
// loops, parallel edges, zero costs, several components, costs far from the straight line, POIs on
// edges and entrances. Costs and fractions are dyadic, so all sums are exact and ties are real.
World random_world(Random& random, int size);

// A vertex, or a spot on an edge.
Place random_place(Random& random, const World& world);

// The position of a place that is known to be on the network.
Position locate(Network& network, const Place& place);

}  // namespace roadknn::test
