#pragma once

#include <unordered_map>

#include "importer/base/ewkb.h"
#include "importer/base/table.h"
#include "importer/osm/node_table.h"
#include "importer/osm/tag_patterns.h"

namespace importer {

// The nodes, ways and relations that have one of some tags. Relations are added before ways.
class Pois {
 public:
  static std::vector<Column> columns();

  Pois(const TagSet& wanted, NodeTable& nodes) : wanted_(wanted), nodes_(nodes) {}

  void add_relation(OsmId id, const Tags& tags, std::span<const Member> members);
  void add_way(OsmId id, const Tags& tags, std::span<const NodeRef> nodes);
  void add_node(NodeRef node, const Tags& tags);

  // Fills the table, and gives the lines for the summary.
  std::string write(Table& table) const;

 private:
  struct Poi {
    std::string name, tags;  // the tags as JSON
    Location location;
    std::vector<OsmId> ways;
    NodeRun member_nodes;
  };

  Poi& add(OsmType type, OsmId id, const Tags& tags);
  std::optional<Ewkb> geometry_of(OsmType type, const Poi& poi) const;

  const TagSet& wanted_;
  NodeTable& nodes_;
  std::map<std::pair<OsmType, OsmId>, Poi> pois_;
  std::unordered_map<OsmId, NodeRun> ways_;
};

// Adds the number of nodes and their locations.
template <class Nodes>
Ewkb& append_line(Ewkb& geometry, const NodeTable& table, const Nodes& nodes) {
  geometry.count(nodes.size());
  for (NodeIndex node : nodes)
    geometry.point(table.location(node).lon(), table.location(node).lat());
  return geometry;
}

constexpr uint32_t kWgs84 = 4326;

}  // namespace importer
