#pragma once

#include "importer/osm/streets.h"

namespace importer {

// Adds the time that turning takes to the edges. It cannot go into the table of turns, which must
// serve a network in metres as well.
//
// At a T-junction this is exact: whoever leaves or enters the side street has turned, and nobody
// else has. So an arc pays `turn` at each end where no arc continues it straight on. At a
// crossroads the arcs do not tell who turns, and all who arrive pay the average, `crossroads`.
void add_junction_delays(const Profile& profile, const NodeTable& nodes, Streets& streets);

}  // namespace importer
