#pragma once

#include "core/hierarchy/hierarchy.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

// At each node, the POIs that lie downhill of it in the hierarchy. A shortest path to a POI has a
// highest node, and there the POI is listed with the cost of the rest of the path.
struct Buckets : OnHierarchy {
  static constexpr PartInfo info{"buckets", Dependency::costs, true};
  static Buckets build(PoiLayer& layer, Direction direction);

  // The buckets, after Hierarchy::require().
  static const Buckets& require(PoiLayer& layer, Direction direction);

  Lists<Hit> at;  // by rank, in ascending cost; no POI is in one bucket twice

  auto fields() { return std::tie(at); }
};

}  // namespace roadknn
