// The networks and POIs that the benchmarks of the core run on.
#pragma once

#include <random>
#include <string>

#include "core/pois/poi_index.h"

namespace roadknn::bench {

// The lines of a file under $ROADKNN_DATA, decompressed. Empty if it is not there.
std::vector<std::string> data_lines(const std::string& path);

// Two-way straight edges between points in SRID 4326.
struct Map {
  struct Street {
    int64_t source, target;
    Cost cost;
  };

  std::string name;
  std::vector<Street> streets;
  std::vector<Point> points;  // by vertex id; empty for no geometry

  std::shared_ptr<Network> network(const Owner& owner = {}) const;
};

// `state` is DE, ME or NY; `weight` is 'd' for distance or 't' for travel time. Without the data,
// a generated map of about that size stands in, and its name says so.
Map dimacs(const std::string& state, char weight = 'd');

using Random = std::mt19937_64;

// Distinct seeded vertices, with ids from 1.
std::vector<PoiRow> pois_at_vertices(const Network& network, size_t count, Random& random);
std::vector<Position> origins_at_vertices(const Network& network, size_t count, Random& random);

std::shared_ptr<PoiIndex> pair(std::shared_ptr<Network> network, std::vector<PoiRow> pois);

}  // namespace roadknn::bench
