#include "importer/osm/import.h"

#include <cmath>

#include "importer/base/progress.h"
#include "importer/osm/enclaves.h"
#include "importer/osm/junction_delays.h"
#include "importer/osm/network_tables.h"

namespace importer {
namespace {

std::vector<Profile> load_profiles(const Options& options) {
  std::vector<Profile> profiles;
  Strings tables = options.pois.empty() ? Strings() : Strings{"pois"};
  for (const std::string& name : options.profiles.empty() ? Strings{"car"} : options.profiles) {
    profiles.push_back(load_profile(name));
    for (const std::string& table : {profiles.back().name, profiles.back().name + "_turns"}) {
      if (contains(tables, table))
        throw Failure("the table " + table + " would be made twice",
                      "A profile's tables are named after its file. Give each file its own name.");
      tables.push_back(table);
    }
  }
  return profiles;
}

TagSet parse_poi_tags(const Strings& arguments) {
  TagSet tags;
  for (std::string_view argument : arguments) {
    size_t sign = argument.find('=');
    std::string_view key = trim(argument.substr(0, sign));
    auto values = split(sign == argument.npos ? "*" : argument.substr(sign + 1), ',');
    if (key.empty() || contains(key, ',') || values.empty())
      throw Failure("--pois takes KEY or KEY=VALUE,... and not " + excerpt(argument),
                    "For example: --pois shop --pois amenity=pharmacy,hospital");
    for (std::string_view value : values) tags.add(concat(key, "=", value));
  }
  return tags;
}

void check_extension_version(Database& database) {
  if (database
          .run("SELECT FROM pg_proc WHERE proname = 'roadknn_register_network' "
               "AND 'turns' = ANY (proargnames)")
          .empty())
    throw Failure("the roadknn in this database is too old to know turn restrictions",
                  "Have a superuser run: ALTER EXTENSION roadknn UPDATE;");
}

// Keeps --replace away from a table that merely has the same name, such as a fleet's `car`.
void check_was_imported(const Table& table) {
  std::vector<Column> stored = table.stored_columns();
  for (const Column& column : table.columns())
    if (!find_column(stored, column.name))
      throw Failure(concat("table ", table.sql_name(), " has no column ", column.name,
                           ", so it is not one that an import made"),
                    "Drop or rename it, or choose another --schema.");
}

std::string describe_network(const Table& table, const Roads& roads, const Streets& streets,
                             const Turns& turns, const Connectivity& connectivity) {
  double metres = 0;
  for (const Edge& edge : streets.edges) metres += edge.metres;
  std::string text = concat(table.label(), ": ", count_of(streets.edges.size(), "edge"), " from ",
                            count_of(roads.ways.size() - streets.undrawn_ways, "way"), ", ",
                            count_of(std::lround(metres / 1000), "kilometre"), ", ",
                            count_of(turns.applied, "turn restriction"), ", ",
                            count_of(streets.blocking_barriers, "blocking barrier"), "\n");
  auto line = [&](const char* verb, size_t count, const char* noun, const char* reason) {
    if (count > 0) text += concat("  ", verb, " ", count_of(count, noun), ": ", reason, "\n");
  };
  auto closed = [&](Closure why) { return roads.closed_ways[static_cast<size_t>(why)]; };
  line("skipped", closed(Closure::kClass), "way", "a class that is not for this profile");
  line("skipped", closed(Closure::kExcluded), "way", "an area, unbuilt or otherwise never usable");
  line("skipped", closed(Closure::kAccess), "way", "closed by an access tag");
  line("skipped", closed(Closure::kSize), "way", "the vehicle is too large or heavy");
  line("skipped", closed(Closure::kOneway), "way", "one-way in a direction that changes");
  line("skipped", streets.undrawn_ways, "way", "no two nodes in a row are in the file");
  line("shortened", streets.clipped_ways, "way", "some nodes are not in the file");
  line("ignored conditions on", roads.conditional_ways, "way", "tags like access:conditional");
  line("ignored a tag on", roads.ways_with_unknown_values, "way",
       "an unknown access or oneway value");
  line("skipped", roads.conditional_restrictions, "turn restriction", "conditional");
  line("skipped", turns.off_the_network, "turn restriction", "a way is closed or not in the file");
  line("skipped", turns.broken, "turn restriction", "broken, or its members do not join");
  line("made local-only", connectivity.enclosed_edges, "edge", "behind private roads or gates");
  return text;
}

std::string import_network(const std::string& file, const Profile& profile, const Roads& roads,
                           const NodeTable& nodes, NetworkTables& tables) {
  Streets streets(roads, nodes);
  if (streets.edges.empty())
    throw Failure(concat(file, " has no roads for the profile ", profile.name),
                  roads.ways.empty() ? "Use an extract that keeps the ways tagged highway=*."
                                     : "It has such ways, but not their nodes. Export those too.");
  add_junction_delays(profile, nodes, streets);
  Connectivity connectivity =
      mark_enclaves(streets, static_cast<size_t>(profile.network.island_size));
  Turns turns = find_turn_bans(roads, streets);
  tables.write(roads, nodes, streets, turns);

  std::string summary = describe_network(tables.edge_table, roads, streets, turns, connectivity);
  if (!tables.register_network(connectivity.largest_part))
    summary += "  kept the registration that it had\n";
  return summary;
}

// The cache shares only what is committed. The import has succeeded by now, whatever happens here.
bool warm_cache(Database& database, const Table& network, const std::optional<Table>& pois) {
  try {
    Progress progress("Warming " + network.label());
    database.begin("roadknn");
    database.run("SELECT roadknn_warm($1, nullif($2, ''))",
                 {network.sql_name(), pois ? pois->sql_name() : ""});
    database.run("COMMIT");
    return true;
  } catch (const Failure& failure) {
    warn(concat(network.label(),
                " is imported, but its first query will be slow: ", failure.what()));
    return false;
  }
}

}  // namespace

std::string import_osm(const Options& options) {
  // Whatever can be refused is refused before the file is read, which may take minutes.
  std::vector<Profile> profiles = load_profiles(options);
  TagSet poi_tags = parse_poi_tags(options.pois);
  OsmFile file(options.file);
  Database database(options.connection);
  database.begin("roadknn");
  check_extension_version(database);

  std::string schema = join(parse_name(database, options.schema), ".");
  std::vector<NetworkTables> networks;
  for (const Profile& profile : profiles) {
    networks.emplace_back(database, schema, profile, options.replace);
    check_was_imported(networks.back().edge_table);
    check_was_imported(networks.back().turn_table);
  }
  std::optional<Table> pois;
  if (!poi_tags.empty())
    check_was_imported(pois.emplace(database, schema, "pois", Pois::columns(), options.replace));

  std::string summary;
  Extract extract(file, profiles, poi_tags);
  for (size_t p = 0; p < profiles.size(); p++)
    summary +=
        import_network(options.file, profiles[p], extract.roads[p], extract.nodes, networks[p]);
  if (pois) {
    summary += extract.pois.write(*pois);
    if (!pois->is_registered())
      database.run("SELECT roadknn_register_pois($1::regclass)", {pois->sql_name()});
  }
  database.run("COMMIT");

  for (const NetworkTables& network : networks)
    if (!warm_cache(database, network.edge_table, pois)) break;
  return summary + "Map data (c) OpenStreetMap contributors, under the Open Database License.\n";
}

}  // namespace importer
