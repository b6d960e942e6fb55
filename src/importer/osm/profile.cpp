#include "importer/osm/profile.h"

// The compiled library spares us the parser.
#define TOML_HEADER_ONLY 0
#include <toml++/toml.h>

#include <cmath>
#include <filesystem>
#include <functional>
#include <variant>

#include "importer/base/failure.h"

namespace importer {
namespace {

namespace fs = std::filesystem;

// Found from the program's own place, so that an installation can be moved.
fs::path shipped_profiles() {
  std::error_code error;
  fs::path folder = fs::read_symlink("/proc/self/exe", error).parent_path();
  if (error) folder = ROADKNN_BINDIR;
  fs::path installed = fs::path(ROADKNN_PROFILEDIR).lexically_relative(ROADKNN_BINDIR);
  for (const fs::path& profiles : {folder / installed, folder / "../profiles"})
    if (fs::exists(profiles / "car.toml", error)) return profiles.lexically_normal();
  return ROADKNN_PROFILEDIR;
}

fs::path find_profile(const std::string& name, const fs::path& relative_to) {
  std::error_code error;
  for (const fs::path& path : {shipped_profiles() / (name + ".toml"), relative_to / name})
    if (fs::is_regular_file(path, error)) return path;
  throw Failure("there is no profile " + excerpt(name),
                "Name car, bicycle, foot or a file. Those three are in " +
                    shipped_profiles().string() + ", to copy and edit.");
}

[[noreturn]] void refuse(const toml::source_region& where, std::string_view problem) {
  throw Failure(
      concat(where.path ? *where.path : "the profile", ", line ", where.begin.line, ": ", problem));
}

// Stores the value of one setting in the member of Profile that stands for it. A list replaces the
// one that is there, while a table's entries are added to those that are.
struct Setter {
  const toml::node& node;
  std::string name;

  void operator()(double* number) const {
    *number = node.value<double>().value_or(-1);
    if (!(*number >= 0 && *number <= 1e9))
      refuse(node.source(), name + " must be a number from 0 to a billion");
  }
  void operator()(std::optional<double>* number) const {
    if (std::isinf(number->emplace(node.value<double>().value_or(0))) && **number > 0) return;
    (*this)(&**number);
  }
  void operator()(bool* flag) const {
    if (!node.is_boolean()) refuse(node.source(), name + " must be true or false");
    *flag = node.as_boolean()->get();
  }
  void operator()(std::string* text) const {
    if (!node.is_string()) refuse(node.source(), name + " takes text in quotes");
    *text = node.as_string()->get();
  }
  void operator()(Strings* list) const {
    if (!node.is_array()) refuse(node.source(), name + " must be a list, like [\"a\", \"b\"]");
    list->clear();
    for (const toml::node& element : *node.as_array()) Setter{element, name}(&list->emplace_back());
  }
  void operator()(TagSet* tags) const {
    Strings patterns;
    (*this)(&patterns);
    *tags = {};
    for (const std::string& pattern : patterns) tags->add(pattern);
  }
  void operator()(TagNumbers* numbers) const { (*this)(&numbers->by_key); }

  // An entry that is false takes away the one of the profile that this one extends.
  template <class Value, class Order>
  void operator()(std::map<std::string, Value, Order>* entries) const {
    if (!node.is_table()) refuse(node.source(), name + " must be a table of names and numbers");
    for (const auto& [key, value] : *node.as_table()) {
      std::string entry(key.str());
      if (value.is_boolean() && !value.as_boolean()->get())
        entries->erase(entry);
      else
        Setter{value, name + "." + entry}(&(*entries)[entry]);
    }
  }
};

using Setting = std::variant<double*, std::optional<double>*, bool*, std::string*, Strings*,
                             TagSet*, TagNumbers*, NamedNumbers*>;
using Settings = std::map<std::string, Setting>;

Settings settings_of(Profile& p) {
  return {{"access.keys", &p.access.keys},
          {"access.open", &p.access.open},
          {"access.local", &p.access.local},
          {"access.closed", &p.access.closed},
          {"access.dismount", &p.access.dismount},
          {"ways.never", &p.ways.never},
          {"ways.need_own_key", &p.ways.need_own_key},
          {"ways.opened_by", &p.ways.opened_by},
          {"ways.no_snapping", &p.ways.no_snapping},
          {"ways.other_speed", &p.ways.other_speed},
          {"ways.top_speed", &p.ways.top_speed},
          {"speeds", &p.speeds},
          {"speed_caps", &p.speed_caps},
          {"maxspeed.keys", &p.maxspeed.keys},
          {"maxspeed.share", &p.maxspeed.share},
          {"maxspeed.named", &p.maxspeed.named},
          {"oneway.keys", &p.oneway.keys},
          {"oneway.implied", &p.oneway.implied},
          {"oneway.contraflow", &p.oneway.contraflow},
          {"pushing.speed", &p.pushing.speed},
          {"pushing.never", &p.pushing.never},
          {"pushing.speeds", &p.pushing.speeds},
          {"barriers.block", &p.barriers.block},
          {"barriers.except", &p.barriers.except},
          {"barriers.ignore_access", &p.barriers.ignore_access},
          {"delays.turn", &p.delays.turn},
          {"delays.crossroads", &p.delays.crossroads},
          {"delays.nodes", &p.delays.nodes},
          {"vehicle.height", &p.vehicle.height},
          {"vehicle.width", &p.vehicle.width},
          {"vehicle.length", &p.vehicle.length},
          {"vehicle.weight", &p.vehicle.weight},
          {"turns.obey_restrictions", &p.obeys_restrictions},
          {"network.island_size", &p.network.island_size},
          {"network.u_turn_cost", &p.network.u_turn_cost},
          {"network.offroad_cost", &p.network.offroad_cost},
          {"network.max_snap_distance", &p.network.max_snap_distance},
          {"network.driving_side", &p.network.driving_side}};
}

void apply_settings(const toml::table& table, const std::string& prefix, const Settings& settings) {
  for (const auto& [key, node] : table) {
    std::string name = prefix + std::string(key.str());
    if (auto found = settings.find(name); found != settings.end())
      std::visit(Setter{node, name}, found->second);
    else if (node.is_table())
      apply_settings(*node.as_table(), name + ".", settings);
    else if (name != "extends")
      refuse(node.source(), "there is no setting " + excerpt(name));
  }
}

void apply_file(const fs::path& path, const Settings& settings, int depth) {
  toml::table table;
  try {
    table = toml::parse_file(path.string());
  } catch (const toml::parse_error& error) {
    refuse(error.source(), error.description());
  }
  if (const toml::node* extends = table.get("extends")) {
    std::string base;
    Setter{*extends, "extends"}(&base);
    if (depth > 16) refuse(extends->source(), "the profiles extend one another in a circle");
    apply_file(find_profile(base, path.parent_path()), settings, depth + 1);
  }
  apply_settings(table, "", settings);
}

}  // namespace

Profile load_profile(const std::string& name_or_path) {
  fs::path path = find_profile(name_or_path, "");
  Profile profile;
  profile.name = plain_name(path.stem().string());
  apply_file(path, settings_of(profile), 0);
  if (profile.name.empty()) throw Failure("no table can be named after " + path.string());
  if (profile.speeds.by_key.empty())
    throw Failure(path.string() + " has no [speeds], so no way would be a road",
                  "Start it with: extends = \"car\"");
  return profile;
}

}  // namespace importer
