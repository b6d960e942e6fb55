// The network Voronoi diagram (Kolahdouzan and Shahabi, 2004). Its *generators* are the nodes from
// which a POI is entered, and every node is in the cell of the generator that it reaches cheapest.
// It depends on the POIs, so it is built again whenever one of them comes or goes.
#pragma once

#include "core/indexes/cell_shortcuts.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

struct VoronoiDiagram {
  static constexpr PartInfo info{"voronoi", Dependency::costs, true};
  static VoronoiDiagram build(PoiLayer& layer, Direction direction);

  CellShortcuts cells;       // a cell's number is its generator; `none` where no POI is reached
  Array<Cost> to_generator;  // by node

  auto fields() { return std::tie(cells, to_generator); }
};

}  // namespace roadknn
