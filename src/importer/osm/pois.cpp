#include "importer/osm/pois.h"

#include <cstdio>

#include "importer/base/copy.h"
#include "importer/base/progress.h"

namespace importer {
namespace {

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  for (char c : text) {
    if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ') {
      char escape[8];
      json.append(escape, std::snprintf(escape, sizeof escape, "\\u%04x", c));
    } else {
      json += c;
    }
  }
  json += '"';
}

std::string as_json(const Tags& tags) {
  std::string json = "{";
  for (const Tag& tag : tags) {
    if (json.size() > 1) json += ',';
    append_json_string(json, tag.key);
    append_json_string(json += ':', tag.value);
  }
  return json + "}";
}

// Closed ways and multipolygons arrive as lines, and PostGIS makes areas of those that enclose any.
// A closed road or fence is still a line.
constexpr char kBuildAreas[] = R"(
    SET geom = (SELECT CASE WHEN ST_IsEmpty(area) IS FALSE THEN ST_MakeValid(area) ELSE geom END
                FROM ST_BuildArea(ST_UnaryUnion(geom)) area)
    WHERE ST_Dimension(geom) = 1 AND CASE osm_type
        WHEN 'relation' THEN tags ->> 'type' IN ('multipolygon', 'boundary')
        ELSE ST_IsClosed(geom) AND coalesce(tags ->> 'area' <> 'no',
            tags ?| '{amenity,building,landuse,leisure,shop,tourism}'
            OR NOT tags ?| '{highway,barrier,railway}') END)";

}  // namespace

std::vector<Column> Pois::columns() {
  return {{"id", "bigint"}, {"osm_type", "text"}, {"osm_id", "bigint"},
          {"name", "text"}, {"tags", "jsonb"},    {"geom", "geometry(Geometry, 4326)"}};
}

Pois::Poi& Pois::add(OsmType type, OsmId id, const Tags& tags) {
  return pois_[{type, id}] = {std::string(tags.get("name")), as_json(tags), {}, {}, {}};
}

void Pois::add_relation(OsmId id, const Tags& tags, std::span<const Member> members) {
  if (!wanted_.matches(tags)) return;
  Poi& poi = add(OsmType::kRelation, id, tags);
  std::vector<NodeRef> member_nodes;
  for (const Member& member : members) {
    if (member.type == OsmType::kNode) member_nodes.push_back({member.id, {}});
    if (member.type != OsmType::kWay) continue;
    poi.ways.push_back(member.id);
    ways_.try_emplace(member.id);
  }
  poi.member_nodes = nodes_.add(member_nodes);
}

void Pois::add_way(OsmId id, const Tags& tags, std::span<const NodeRef> nodes) {
  bool is_poi = wanted_.matches(tags);
  if (is_poi) add(OsmType::kWay, id, tags).ways = {id};
  if (is_poi || ways_.contains(id)) ways_[id] = nodes_.add(nodes);
}

void Pois::add_node(NodeRef node, const Tags& tags) {
  if (wanted_.matches(tags)) add(OsmType::kNode, node.id, tags).location = node.location;
}

std::optional<Ewkb> Pois::geometry_of(OsmType type, const Poi& poi) const {
  if (poi.location.known())
    return Ewkb(Ewkb::kPoint, kWgs84).point(poi.location.lon(), poi.location.lat());

  std::vector<NodeRun> lines;
  for (OsmId way : poi.ways)
    for (NodeRun part : nodes_.drawn_parts(ways_.at(way))) lines.push_back(part);
  if (!lines.empty()) {
    bool single = type == OsmType::kWay && lines.size() == 1;
    Ewkb geometry(single ? Ewkb::kLineString : Ewkb::kMultiLineString, kWgs84);
    if (single) return append_line(geometry, nodes_, nodes_[lines[0]]);
    geometry.count(lines.size());
    for (NodeRun line : lines) append_line(geometry.part(Ewkb::kLineString), nodes_, nodes_[line]);
    return geometry;
  }

  std::vector<Location> points;
  for (NodeIndex node : nodes_[poi.member_nodes])
    if (nodes_.location(node).known()) points.push_back(nodes_.location(node));
  if (points.empty()) return std::nullopt;
  Ewkb geometry(Ewkb::kMultiPoint, kWgs84);
  geometry.count(points.size());
  for (Location point : points) geometry.part(Ewkb::kPoint).point(point.lon(), point.lat());
  return geometry;
}

std::string Pois::write(Table& table) const {
  static constexpr const char* kTypeNames[] = {"", "node", "way", "relation"};
  Progress progress("Writing " + table.label());
  size_t written = 0;
  table.clear();
  Copy copy(table);
  for (const auto& [key, poi] : pois_) {
    auto [type, id] = key;
    std::optional<Ewkb> geometry = geometry_of(type, poi);
    if (!geometry) continue;
    // The id stays the same from one import to the next: node 42 is 421, and way 42 is 422.
    copy.integer(static_cast<int64_t>(static_cast<uint64_t>(id) * 10 + static_cast<int>(type)));
    copy.text(kTypeNames[static_cast<int>(type)]).integer(id).text(poi.name).text(poi.tags);
    copy.geometry(*geometry).end_row();
    progress.update(++written, pois_.size());
  }
  copy.finish();
  table.database().run("UPDATE " + table.sql_name() + kBuildAreas);
  table.finish("id");

  if (written == 0) warn("nothing in the file has a tag that --pois names");
  std::string summary = table.label() + ": " + count_of(written, "POI") + "\n";
  if (written < pois_.size())
    summary += "  skipped " + count_of(pois_.size() - written, "POI") + ": no node in the file\n";
  return summary;
}

}  // namespace importer
