#pragma once

#include "core/hierarchy/hierarchy.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

// The nearest few POIs of every node, ready to be read out.
struct KnnTable : OnHierarchy {
  static constexpr PartInfo info{"answers", Dependency::costs, true};
  static KnnTable build(PoiLayer& layer, Direction direction);

  static constexpr uint32_t width = 16;

  // In ascending cost, and filled up with `unreachable`. Every POI that costs less than the last
  // is there; one that ties with the last may not be.
  struct List {
    Cost cost[width];
    Poi poi[width];
  };

  Array<List> of_node;

  auto fields() { return std::tie(of_node); }
};

}  // namespace roadknn
