/*
 * Reads most points without calling PostGIS, which is a tenth of the time of a join.
 *
 * When PostGIS has said that a value is one point, and its last bytes are those coordinates, the
 * bytes before them are kept. Another value that starts in the same way is then a point of the same
 * type and SRID. So the form on disk is observed, and not assumed.
 */
#pragma once

#include "pg/support/core.h"

/* False if PostGIS must be asked. The shape is good until the next call. */
bool read_plain_point(Datum value, RkShape* shape);

/* `shape` is what PostGIS has made of the value. */
void learn_plain_point(Datum value, const RkShape* shape);
