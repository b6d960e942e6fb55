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
  bool local_only = false;
  std::optional<int64_t> twin = {};  // the road with the same line, drawn the other way
  std::optional<int64_t> row = {};   // what turn rules call it, if it is a piece of a bare line
};

struct World {
  std::vector<Road> roads;
  std::vector<PoiRow> pois;         // at vertices and on edges
  std::map<int64_t, Point> points;  // by vertex id, in metres; empty for no geometry
  std::vector<TurnRow> turns = {};
  Cost u_turn_cost = 0;
  Side driving_side = Side::either;
  bool has_rules = false;  // if so, places have sides and delays, and the oracle obeys all this

  // Every line has a bend of its own, so that rows are twins only where they say so.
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

// Adds twins, local-only roads, a U-turn cost, a driving side, delays, and turn rules of up to five
// edges that overlap, each with some chance.
void add_random_rules(Random& random, World& world);

// A vertex, or a spot on an edge.
Place random_place(Random& random, const World& world);

// The position of a place that is known to be on the network.
Position locate(Network& network, const Place& place);

}  // namespace roadknn::test
