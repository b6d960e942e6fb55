#pragma once

#include "importer/osm/streets.h"

namespace importer {

using Path = std::vector<Arc>;

struct TurnBan {
  const Restriction* restriction;
  Path path;
};

// The paths that the restrictions forbid, and what became of the restrictions.
struct Turns {
  std::vector<TurnBan> bans;
  size_t applied = 0;
  size_t off_the_network = 0;  // it names a way that is not in the file, or not open that way
  size_t broken = 0;           // its members do not join, or join in more than one way
};

Turns find_turn_bans(const Roads& roads, const Streets& streets);

}  // namespace importer
