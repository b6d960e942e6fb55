#include "importer/osm/network_tables.h"

#include <ranges>

#include "importer/base/copy.h"
#include "importer/base/progress.h"

namespace importer {
namespace {

std::vector<Column> edge_columns() {
  return {{"id", "bigint"},
          {"osm_id", "bigint"},
          {"source", "bigint"},
          {"target", "bigint"},
          {"cost", "float8"},
          {"reverse_cost", "float8"},
          {"length_m", "float8"},
          {"highway", "text"},
          {"name", "text"},
          {"local_only", "boolean DEFAULT false"},
          {"snappable", "boolean DEFAULT true"},
          {"geom", "geometry(LineString, 4326)"}};
}

std::vector<Column> turn_columns() {
  return {{"id", "bigint"},     {"osm_id", "bigint"},     {"restriction", "text"},
          {"path", "bigint[]"}, {"via_vertex", "bigint"}, {"cost", "float8 DEFAULT 'Infinity'"}};
}

// A row has one local_only, so an edge that is local in one direction needs a row for each.
bool has_two_rows(const Edge& edge) {
  return edge.open(kForward) && edge.open(kBackward) &&
         edge.local[kForward] != edge.local[kBackward];
}

// Gives, for each edge, the id of its first row.
std::vector<uint32_t> write_edges(Table& table, const Roads& roads, const NodeTable& nodes,
                                  const Streets& streets) {
  Progress progress("Writing " + table.label());
  // On a map of motorways alone, points must snap to those.
  bool none_snappable = std::ranges::none_of(
      streets.edges, [&](const Edge& edge) { return roads.ways[edge.way].use.snappable; });
  std::vector<uint32_t> first_ids;
  uint32_t id = 1;
  Copy copy(table);
  auto write_row = [&](const Edge& edge, Direction along, const auto& line) {
    const Road& road = roads.ways[edge.way];
    Ewkb geometry(Ewkb::kLineString, kWgs84);
    copy.integer(id++).integer(road.id);
    copy.integer(streets.vertex_ids[edge.tail[along]]);
    copy.integer(streets.vertex_ids[edge.tail[1 - along]]);
    copy.real(edge.seconds[along]);
    copy.real(has_two_rows(edge) ? Edge::kClosed : edge.seconds[kBackward]);
    copy.real(edge.metres).text(road.road_class).text(road.name);
    copy.boolean(edge.local[edge.open(along) ? along : kBackward]);
    copy.boolean(road.use.snappable || none_snappable);
    copy.geometry(append_line(geometry, nodes, line)).end_row();
  };
  for (const Edge& edge : streets.edges) {
    first_ids.push_back(id);
    write_row(edge, kForward, nodes[edge.nodes]);
    if (has_two_rows(edge)) write_row(edge, kBackward, std::views::reverse(nodes[edge.nodes]));
    progress.update(first_ids.size(), streets.edges.size());
  }
  copy.finish();
  return first_ids;
}

void write_turns(Table& table, const Streets& streets, const Turns& turns,
                 const std::vector<uint32_t>& first_ids) {
  int64_t id = 1;
  Copy copy(table);
  for (const auto& [restriction, path] : turns.bans) {
    Strings rows;
    for (Arc arc : path) {
      bool second = has_two_rows(streets.edges[arc.edge()]) && arc.direction() == kBackward;
      rows.push_back(std::to_string(first_ids[arc.edge()] + second));
    }
    copy.integer(id++).integer(restriction->id).text(restriction->kind);
    copy.text("{" + join(rows, ",") + "}").integer(streets.vertex_ids[streets.head(path[0])]);
    copy.text("Infinity").end_row();
  }
  copy.finish();
}

// The arguments of roadknn_register_network that the profile sets, as SQL.
std::string profile_arguments(const Profile& profile, size_t island_size) {
  const auto& network = profile.network;
  Strings arguments = {concat("island_size => ", island_size)};
  for (auto [name, number] : {std::pair("u_turn_cost", network.u_turn_cost),
                              std::pair("offroad_cost", network.offroad_cost),
                              std::pair("max_snap_distance", network.max_snap_distance)})
    if (number) arguments.push_back(concat(name, " => ", quote_literal(shortest(*number))));
  if (!network.driving_side.empty())
    arguments.push_back("driving_side => " + quote_literal(network.driving_side));
  return join(arguments, ", ");
}

}  // namespace

NetworkTables::NetworkTables(Database& database, const std::string& schema, const Profile& profile,
                             bool replace)
    : edge_table(database, schema, profile.name, edge_columns(), replace),
      turn_table(database, schema, profile.name + "_turns", turn_columns(), replace),
      profile_(profile) {}

void NetworkTables::write(const Roads& roads, const NodeTable& nodes, const Streets& streets,
                          const Turns& turns) {
  edge_table.clear();
  turn_table.clear();
  write_turns(turn_table, streets, turns, write_edges(edge_table, roads, nodes, streets));
  Progress progress("Indexing " + edge_table.label());
  for (Table* table : {&edge_table, &turn_table}) {
    table->finish("id");
    table->continue_numbering("id");
  }
}

// The table's comment records what the profile asked for. A later import compares that, so that it
// applies an edited profile and yet keeps a registration which the user has made since.
bool NetworkTables::register_network(size_t largest_part) {
  Progress progress("Registering " + edge_table.label());
  Database& database = edge_table.database();
  const std::string& table = edge_table.sql_name();
  const std::string credit = "Map data (c) OpenStreetMap contributors, ODbL. Imported with ";
  std::string asked =
      credit + profile_arguments(profile_, static_cast<size_t>(profile_.network.island_size));
  std::string comment = database.value("SELECT obj_description($1::regclass, 'pg_class')", {table});
  bool is_our_comment = comment.starts_with(credit);
  if (edge_table.is_registered() && !turn_table.is_new() && (comment == asked || !is_our_comment))
    return false;

  // If no part were as large as island_size, none would be passed over, however small.
  constexpr size_t kIslandSizeOnSmallMaps = 50;
  auto island_size = static_cast<size_t>(profile_.network.island_size);
  if (largest_part < island_size) island_size = std::min(island_size, kIslandSizeOnSmallMaps);
  database.run(
      "SELECT roadknn_register_network($1::regclass, turns => $2::regclass, "
      "local_only => 'local_only', snappable => '{\"snappable\": true}', " +
          profile_arguments(profile_, island_size) + ")",
      {table, turn_table.sql_name()});
  if (comment.empty() || is_our_comment)
    database.run("COMMENT ON TABLE " + table + " IS " + quote_literal(asked));
  return true;
}

}  // namespace importer
