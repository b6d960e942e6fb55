// What the tags of a way or a node mean to the traveller of one profile.
#pragma once

#include <array>

#include "importer/osm/profile.h"

namespace importer {

// Along the order of a way's nodes, or against it. It indexes pairs of values.
enum Direction : uint8_t { kForward, kBackward };
constexpr Direction kDirections[] = {kForward, kBackward};

// Why a way is left out.
enum class Closure : uint8_t { kOpen, kNoRoad, kExcluded, kClass, kAccess, kSize, kOneway, kCount };

struct WayUse {
  std::array<float, 2> kmh = {};  // 0 where that direction is closed
  std::array<bool, 2> local = {};
  float duration = 0;  // seconds for the whole way, if it has a timetable
  Closure closure = Closure::kNoRoad;
  bool snappable = true;

  bool open() const { return closure == Closure::kOpen; }
};

struct NodeUse {
  bool blocks = false;
  bool local = false;
  bool is_barrier = false;
  std::array<float, 2> delay = {};

  bool matters() const { return blocks || local || delay[kForward] > 0 || delay[kBackward] > 0; }
};

WayUse way_use(const Profile& profile, const Tags& tags);
NodeUse node_use(const Profile& profile, const Tags& tags);

// The way's highway tag, or else the value that makes it a road, such as "ferry" or "pier".
std::string_view road_class(const Profile& profile, const Tags& tags);

// Whether the way's access or direction depends on the time or the like, which is not imported.
bool is_conditional(const Profile& profile, const Tags& tags);

// Whether the tag that decides the way's access or direction has a value like oneway=Yes, which
// changes nothing.
bool has_unknown_value(const Profile& profile, const Tags& tags);

}  // namespace importer
