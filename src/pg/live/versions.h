/* Sources as the statement's snapshot sees them. The objects are the caller's to free. */
#pragma once

#include "pg/source/spec.h"

/* Whether a network may come with edited streets lying over it, or must then be read anew. */
typedef enum Edits { WITH_EDITS, WITHOUT_EDITS } Edits;

/* With its turn rules, if it has any. The rights to that second table are checked here. */
void load_network(SourceSpec* spec, Edits edits, RkNetwork** out);

/* `srid` is the network's. */
void load_pois(SourceSpec* spec, int32 srid, RkPois** out);
