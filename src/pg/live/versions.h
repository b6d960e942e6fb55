/* Sources as the statement's snapshot sees them. The objects are the caller's to free. */
#pragma once

#include "pg/source/spec.h"

/* With its turn rules, if it has any. The rights to that second table are checked here. */
void load_network(SourceSpec* spec, RkNetwork** out);

/* `srid` is the network's. */
void load_pois(SourceSpec* spec, int32 srid, RkPois** out);
