// The POIs and origins of the in-memory study (Abeywickrama, Cheema and Taniar, 2016).
#pragma once

#include <map>

#include "bench/core/support/data.h"

namespace roadknn::bench {

struct Workload {
  std::string name;
  std::vector<PoiRow> pois;
  std::vector<Position> origins;
};

// `density` is POIs a vertex.
Workload uniform_pois(Network& network, double density);

// `density` is clusters a vertex; a cluster is a random vertex and the four nearest to it.
Workload clustered_pois(Network& network, double density);

// Origins are close to the middle of the map. POIs are no closer to it than `share` of the cost to
// the farthest vertex.
Workload remote_pois(Network& network, double density, double share);

// The streets among the `count` vertices that are nearest by road to the middle of the map.
Map piece_of(Map map, size_t count);

// Both are empty without the data.
Map california_roads();
std::map<std::string, std::vector<PoiRow>> california_categories();

}  // namespace roadknn::bench
