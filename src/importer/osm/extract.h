#pragma once

#include <unordered_map>

#include "importer/osm/node_table.h"
#include "importer/osm/pois.h"
#include "importer/osm/restrictions.h"
#include "importer/osm/rules.h"

namespace importer {

struct Road {
  OsmId id;
  NodeRun nodes;
  WayUse use;
  std::string road_class, name;
};

// What the file holds for one profile.
struct Roads {
  std::vector<Road> ways;                        // the open ones, by ascending id
  std::unordered_map<NodeIndex, NodeUse> nodes;  // those that matter
  std::vector<Restriction> restrictions;

  std::array<size_t, static_cast<size_t>(Closure::kCount)> closed_ways = {};
  size_t conditional_ways = 0, conditional_restrictions = 0, broken_restrictions = 0;
  size_t ways_with_unknown_values = 0;
};

// All that an import needs of a file. The file is read once for its ways and once for their nodes,
// so its order does not matter, and nodes that are no part of a road or a POI take no memory.
struct Extract {
  Extract(const OsmFile& file, const std::vector<Profile>& profiles, const TagSet& poi_tags);

  NodeTable nodes;
  std::vector<Roads> roads;  // for each profile
  Pois pois;
};

}  // namespace importer
