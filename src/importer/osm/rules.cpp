#include "importer/osm/rules.h"

#include "importer/osm/units.h"

namespace importer {
namespace {

constexpr std::string_view kDirectionNames[] = {"forward", "backward"};

// The value of the tag KEY:SUFFIX.
std::string_view get_suffixed(const Tags& tags, std::string_view key, std::string_view suffix) {
  for (const Tag& tag : tags)
    if (tag.key.size() == key.size() + 1 + suffix.size() && tag.key.starts_with(key) &&
        tag.key[key.size()] == ':' && tag.key.ends_with(suffix))
      return tag.value;
  return {};
}

// The first of the keys that is there. With a direction, KEY:forward comes before each KEY.
Tag first_present(const Tags& tags, const Strings& keys, std::optional<Direction> direction = {}) {
  for (const std::string& key : keys) {
    std::string_view value = direction ? get_suffixed(tags, key, kDirectionNames[*direction]) : "";
    if (value.empty()) value = tags.get(key);
    if (!value.empty()) return {key, value};
  }
  return {};
}

// From the weakest to the strongest: in a list like "agricultural;delivery" the strongest counts.
enum class Access { kUnstated, kClosed, kDismount, kLocal, kOpen };

Access access_of(const Profile& profile, std::string_view values) {
  Access best = Access::kUnstated;
  for (std::string_view value : split(values, ';'))
    best = std::max(best, contains(profile.access.open, value)       ? Access::kOpen
                          : contains(profile.access.local, value)    ? Access::kLocal
                          : contains(profile.access.dismount, value) ? Access::kDismount
                          : contains(profile.access.closed, value)   ? Access::kClosed
                                                                     : Access::kUnstated);
  return best;
}

bool vehicle_fits(const Profile& profile, const Tags& tags, std::optional<Direction> direction) {
  auto within = [&](std::string_view key, double size, auto parse) {
    if (size == 0) return true;
    std::string_view legal;  // maxweight:hgv comes before maxweight:forward and maxweight
    for (const std::string& mode : profile.access.keys)
      if (legal.empty()) legal = get_suffixed(tags, key, mode);
    if (legal.empty() && direction) legal = get_suffixed(tags, key, kDirectionNames[*direction]);
    if (legal.empty()) legal = tags.get(key);
    return size <= parse(legal).value_or(size) &&
           size <= parse(get_suffixed(tags, key, "physical")).value_or(size);
  };
  return within("maxheight", profile.vehicle.height, parse_metres) &&
         within("maxwidth", profile.vehicle.width, parse_metres) &&
         within("maxlength", profile.vehicle.length, parse_metres) &&
         within("maxweight", profile.vehicle.weight, parse_tonnes) &&
         within("maxweightrating", profile.vehicle.weight, parse_tonnes);
}

// The directions that a value of a oneway key leaves open, if it is a known one.
std::optional<std::array<bool, 2>> oneway_directions(std::string_view value) {
  if (value == "yes" || value == "true" || value == "1") return std::array{true, false};
  if (value == "-1" || value == "reverse") return std::array{false, true};
  if (value == "no" || value == "false" || value == "0" || value == "alternating")
    return std::array{true, true};
  if (value == "reversible") return std::array{false, false};
  return std::nullopt;
}

bool oneway_allows(const Profile& profile, const Tags& tags, Direction direction) {
  auto [key, value] = first_present(tags, profile.oneway.keys);
  bool for_all_traffic = key.empty() || key == "oneway";
  if (for_all_traffic && profile.oneway.contraflow.matches(tags)) return true;
  if (auto open = oneway_directions(value)) return (*open)[direction];
  return direction == kForward || !profile.oneway.implied.matches(tags);
}

// The speed that the way's class gives, or that of a way which a tag opens; 0 if it is neither.
double class_speed(const Profile& profile, const Tags& tags, Tag access_tag, Access access) {
  // access=yes on a footway means that anybody may walk there, and not that they may drive.
  bool own_key = access_tag.key != "access";
  bool reserved = profile.ways.need_own_key.matches(tags);
  bool opened =
      (access == Access::kOpen && (own_key || !reserved)) || profile.ways.opened_by.matches(tags);
  if (reserved && !opened) return 0;
  if (auto listed = profile.speeds.lowest(tags)) return listed->number;
  return opened ? profile.ways.other_speed : 0;
}

double actual_speed(const Profile& profile, const Tags& tags, Direction direction, double kmh) {
  std::string_view limit = first_present(tags, profile.maxspeed.keys, direction).value;
  if (std::optional<double> legal = parse_kmh(limit, profile.maxspeed.named))
    if (*legal * profile.maxspeed.share > 0) kmh = *legal * profile.maxspeed.share;
  if (auto cap = profile.speed_caps.lowest(tags)) kmh = std::min(kmh, cap->number);
  return std::min(kmh, profile.ways.top_speed);
}

// Fills in one direction of `use`, or gives the reason why it is closed.
Closure judge_direction(const Profile& profile, const Tags& tags, Direction direction,
                        WayUse& use) {
  Tag access_tag = first_present(tags, profile.access.keys, direction);
  Access access = access_of(profile, access_tag.value);
  double riding = class_speed(profile, tags, access_tag, access);
  auto footway = profile.pushing.speeds.lowest(tags);
  if (riding == 0 && !footway && access != Access::kDismount) return Closure::kClass;
  if (access == Access::kClosed) return Closure::kAccess;
  if (!vehicle_fits(profile, tags, direction)) return Closure::kSize;

  bool allowed = oneway_allows(profile, tags, direction);
  double kmh = 0;
  if (riding > 0 && allowed && access != Access::kDismount)
    kmh = actual_speed(profile, tags, direction, riding);
  else if (!profile.pushing.never.matches(tags))
    kmh = footway ? footway->number : profile.pushing.speed;
  use.kmh[direction] = static_cast<float>(kmh);
  use.local[direction] = access == Access::kLocal;
  return use.kmh[direction] > 0 ? Closure::kOpen : allowed ? Closure::kAccess : Closure::kOneway;
}

}  // namespace

std::string_view road_class(const Profile& profile, const Tags& tags) {
  if (std::string_view highway = tags.get("highway"); !highway.empty()) return highway;
  for (const TagNumbers* classes : {&profile.speeds, &profile.pushing.speeds})
    if (auto listed = classes->lowest(tags)) return listed->tag.value;
  return {};
}

WayUse way_use(const Profile& profile, const Tags& tags) {
  WayUse use;
  if (road_class(profile, tags).empty()) return use;
  use.closure = Closure::kExcluded;
  if (profile.ways.never.matches(tags)) return use;

  Closure forward = judge_direction(profile, tags, kForward, use);
  Closure backward = judge_direction(profile, tags, kBackward, use);
  use.closure = std::min(forward, backward);
  use.snappable = !profile.ways.no_snapping.matches(tags);
  if (!tags.get("route").empty())
    use.duration = static_cast<float>(parse_seconds(tags.get("duration")).value_or(0));
  return use;
}

NodeUse node_use(const Profile& profile, const Tags& tags) {
  NodeUse use;
  Access access = access_of(profile, first_present(tags, profile.access.keys).value);
  if (profile.barriers.ignore_access.matches(tags)) access = Access::kUnstated;
  bool in_the_way = profile.barriers.block.matches(tags) && !profile.barriers.except.matches(tags);
  use.is_barrier = !tags.get("barrier").empty();
  if (use.is_barrier && tags.get("locked") == "yes") in_the_way = true;
  use.blocks = access == Access::kClosed || (access == Access::kUnstated && in_the_way) ||
               !vehicle_fits(profile, tags, std::nullopt);
  use.local = access == Access::kLocal;

  if (auto delay = profile.delays.nodes.lowest(tags)) {
    std::string_view faces = get_suffixed(tags, delay->tag.value, "direction");
    if (faces.empty()) faces = tags.get("direction");
    for (Direction direction : kDirections)
      if (use.is_barrier || faces != kDirectionNames[1 - direction])
        use.delay[direction] = static_cast<float>(delay->number);
  }
  return use;
}

bool is_conditional(const Profile& profile, const Tags& tags) {
  for (const Strings* keys : {&profile.access.keys, &profile.oneway.keys})
    for (const std::string& key : *keys)
      for (const char* suffix : {"conditional", "forward:conditional", "backward:conditional"})
        if (!get_suffixed(tags, key, suffix).empty()) return true;
  return false;
}

bool has_unknown_value(const Profile& profile, const Tags& tags) {
  for (Direction direction : kDirections) {
    std::string_view access = first_present(tags, profile.access.keys, direction).value;
    if (!access.empty() && access_of(profile, access) == Access::kUnstated) return true;
  }
  std::string_view oneway = first_present(tags, profile.oneway.keys).value;
  return !oneway.empty() && !oneway_directions(oneway);
}

}  // namespace importer
