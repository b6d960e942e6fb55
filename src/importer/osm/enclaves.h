#pragma once

#include "importer/osm/streets.h"

namespace importer {

struct Connectivity {
  size_t largest_part = 0;  // the most vertices that can all reach one another
  size_t enclosed_edges = 0;
};

// Makes streets local-only that can be entered or left only through local-only ones.
//
// Mappers tag the gate of an estate as private, and seldom the streets behind it. A route may use
// local-only edges only at its ends, so without this no route could get there. A public part with
// `large` vertices or more is a road network in its own right, and stays as it is.
Connectivity mark_enclaves(Streets& streets, size_t large);

}  // namespace importer
