/* What an SRID's coordinates mean on the ground, according to PostGIS's table of definitions. */
#include "pg/support/postgis.h"

#include <math.h>

#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "pg/support/catalog.h"

/* A column of the SRID's row, with a space at each end. Blank if there is no value or no row. */
static char* definition_of(int32 srid, const char* column) {
  Oid schema = catalog()->postgis_schema;
  Oid table = get_relname_relid("spatial_ref_sys", schema);
  KeyScan scan =
      scan_by_primary_key(table, get_attnum(table, "srid"), F_INT4EQ, Int32GetDatum(srid), NULL);
  HeapTuple row = scan_next(&scan);
  bool is_null = true;
  Datum definition = row == NULL ? 0
                                 : heap_getattr(row, get_attnum(table, column),
                                                RelationGetDescr(scan.table), &is_null);
  char* padded = psprintf(" %s ", is_null ? "" : TextDatumGetCString(definition));
  scan_end(&scan);
  return padded;
}

static bool has(const char* definition, const char* part) {
  return strstr(definition, part) != NULL;
}

static double parameter(const char* definition, const char* name, double otherwise) {
  const char* at = strcasestr(definition, name);
  return at != NULL ? strtod(at + strlen(name), NULL) : otherwise;
}

/* The size of the first UNIT["name",size] in some well-known text, in metres or radians. */
static double first_unit(const char* wkt, double otherwise) {
  const char* unit = wkt != NULL ? strstr(wkt, "UNIT[") : NULL;
  double size = unit != NULL ? parameter(unit, "\",", 0) : 0;
  return size > 0 && isfinite(size) ? size : otherwise;
}

/* A PROJ string cannot say that angles are in grads. The text gives a unit to 15 digits or so, and
 * rounding makes a degree exactly 1. */
static double degrees_per_unit(const char* wkt) {
  const double degree = M_PI / 180;
  return round(first_unit(strstr(wkt, "PRIMEM["), degree) / degree * 1e12) / 1e12;
}

static void describe_by_proj(const char* proj, RkEdgeLayout* layout) {
  static const struct {
    const char* name;
    double metres;
  } units[] = {{"km", 1000},
               {"dm", 0.1},
               {"cm", 0.01},
               {"mm", 0.001},
               {"kmi", 1852},
               {"in", 0.0254},
               {"ft", 0.3048},
               {"yd", 0.9144},
               {"mi", 1609.344},
               {"fath", 1.8288},
               {"ch", 20.1168},
               {"link", 0.201168},
               {"us-in", 100.0 / 3937},
               {"us-ft", 1200.0 / 3937},
               {"us-yd", 3600.0 / 3937},
               {"us-ch", 79200.0 / 3937},
               {"us-mi", 6336000.0 / 3937},
               {"ind-yd", 0.91439523},
               {"ind-ft", 0.30479841},
               {"ind-ch", 20.11669506}};

  layout->metres_per_unit = parameter(proj, " +to_meter=", 1);
  if (!has(proj, " +units=m "))
    for (size_t i = 0; i < lengthof(units); i++)
      if (has(proj, psprintf(" +units=%s ", units[i].name)))
        layout->metres_per_unit = units[i].metres;

  if (has(proj, " +proj=longlat ") || has(proj, " +proj=latlong ") || has(proj, " +proj=lonlat ") ||
      has(proj, " +proj=latlon "))
    layout->frame = RK_GEOGRAPHIC;
  else if ((has(proj, " +proj=merc ") || has(proj, " +proj=webmerc ")) &&
           parameter(proj, " +lat_ts=", 0) == 0 && parameter(proj, " +k=", 1) == 1 &&
           parameter(proj, " +y_0=", 0) == 0)
    layout->frame = RK_MERCATOR;
  else
    layout->frame = RK_PLANAR;
}

/* For rows without a PROJ string. A projection's own unit follows its parameters, and in the newer
 * form of the text, its axes. */
static void describe_by_wkt(const char* wkt, RkEdgeLayout* layout) {
  if (has(wkt, "PROJCS[") || has(wkt, "PROJCRS[")) {
    layout->frame = has(wkt, "Pseudo-Mercator") || has(wkt, "Mercator_Auxiliary_Sphere")
                        ? RK_MERCATOR
                        : RK_PLANAR;
    layout->metres_per_unit =
        first_unit(strstr(wkt, has(wkt, "PROJCS[") ? "PROJECTION[" : "CS[Cartesian"), 1);
  } else if (has(wkt, "GEOGCS[") || has(wkt, "GEOGCRS[")) {
    layout->frame = RK_GEOGRAPHIC;
  }
}

void describe_srid(RkEdgeLayout* layout) {
  layout->frame = RK_UNKNOWN_FRAME;
  layout->metres_per_unit = layout->degrees_per_unit = 1;
  if (layout->srid <= 0) return;

  const char* proj = definition_of(layout->srid, "proj4text");
  const char* wkt = definition_of(layout->srid, "srtext");
  if (has(proj, "+proj="))
    describe_by_proj(proj, layout);
  else
    describe_by_wkt(wkt, layout);
  if (layout->frame == RK_GEOGRAPHIC) layout->degrees_per_unit = degrees_per_unit(wkt);
}

double distortion_at(RkPoint point, const RkEdgeLayout* layout) {
  const double metres = 100, metres_per_degree = 111200; /* on a sphere, which is near enough */
  double step = metres / layout->metres_per_unit;
  RkPoint beside[] = {{point.x + step, point.y}, {point.x, point.y + step}};
  RkPoint from = transform_point(point, layout->srid, LON_LAT_SRID);
  double worst = 0;
  for (size_t i = 0; i < lengthof(beside); i++) {
    RkPoint to = transform_point(beside[i], layout->srid, LON_LAT_SRID);
    double degrees = hypot(remainder(to.x - from.x, 360) * cos(from.y * M_PI / 180), to.y - from.y);
    if (isfinite(degrees)) worst = Max(worst, fabs(degrees * metres_per_degree / metres - 1));
  }
  return worst;
}
