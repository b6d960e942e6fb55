#pragma once

#include "importer/osm/profile.h"

namespace importer {

// A turn restriction as its relation states it, in OpenStreetMap's ids.
struct Restriction {
  OsmId id;
  std::string kind;  // such as "no_left_turn" or "only_straight_on"
  std::vector<OsmId> from, via_nodes, via_ways, to;
};

// How a relation bears on one profile.
enum class Binding { kNone, kConditional, kBroken, kBinds };

// Fills in `restriction` if the relation binds the profile's traveller.
Binding read_restriction(const Profile& profile, const Tags& tags, std::span<const Member> members,
                         Restriction& restriction);

}  // namespace importer
