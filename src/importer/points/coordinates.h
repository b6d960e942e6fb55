#pragma once

#include "importer/points/numbers.h"
#include "importer/points/records.h"

namespace importer {

struct ReferenceSystem {
  uint32_t srid = 4326;
  bool projected = false;
};

// The one that --srid names, or WGS 84.
ReferenceSystem find_reference_system(Database& database, const Options& options);

struct Coordinates {
  struct Pair {
    std::optional<double> x, y;
    bool complete() const { return x && y; }
  };

  std::vector<Pair> pairs;      // for each record
  std::optional<Decimal> mark;  // the decimal mark, if the coordinates show which it is
};

// Refuses what is not a number, and what may be swapped or in another reference system.
Coordinates read_coordinates(const Records& records, const Options& options,
                             std::optional<Decimal> mark, const ReferenceSystem& system);

// In much of the world swapped coordinates are still valid. This refuses them if the points miss
// every registered network as they are, and would mostly lie on one if they were swapped.
void check_against_networks(Database& database, const Records& records,
                            const Coordinates& coordinates, const ReferenceSystem& system);

}  // namespace importer
