// The object hierarchy of Distance Browsing (Samet, Sankaranarayanan and Alborzi, 2008): a quadtree
// of the POIs' entrances. It divides the plane as SILC does, so a region of it is one stretch of
// SILC's Morton curve.
#pragma once

#include "core/pois/poi_layer.h"
#include "core/search/straight_line.h"

namespace roadknn {

struct ObjectHierarchy {
  static constexpr PartInfo info{"object_hierarchy", Dependency::costs, true};

  // Needs StraightLine::require().
  static ObjectHierarchy build(PoiLayer& layer, Direction direction);

  static constexpr size_t leaf_size = 4;  // exceeded only by entrances at one point

  struct Region {
    Box box;
    uint32_t first_entrance, end_entrance;
    uint32_t first_child = 0, end_child = 0;  // equal in a leaf
  };

  Array<Targets::Entrance> entrances;  // along the curve
  Array<Region> regions;               // the root is first; empty if there is no entrance

  auto fields() { return std::tie(entrances, regions); }
};

}  // namespace roadknn
