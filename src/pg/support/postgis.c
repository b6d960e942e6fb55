#include "pg/support/postgis.h"

#include <math.h>

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/support/catalog.h"

typedef struct Functions {
  Oid geometry; /* the type that they were looked up for */
  FmgrInfo geometry_send, geography_send, from_ewkb, transform, point_on_surface, curve_to_line;
} Functions;

static void look_up(FmgrInfo* info, const char* name, int count, const Oid* arguments) {
  Oid function = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                 PointerGetDatum(buildoidvector(arguments, count)),
                                 ObjectIdGetDatum(catalog()->postgis_schema));
  if (!OidIsValid(function))
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
            errmsg("this version of PostGIS has no function %s", name));
  fmgr_info_cxt(function, info, TopMemoryContext);
}

static Functions* postgis(void) {
  static Functions functions;
  Oid geometry = catalog()->geometry;
  if (likely(functions.geometry == geometry)) return &functions;

  look_up(&functions.geometry_send, "geometry_send", 1, &geometry);
  look_up(&functions.geography_send, "geography_send", 1, &catalog()->geography);
  look_up(&functions.from_ewkb, "st_geomfromewkb", 1, (Oid[]){BYTEAOID});
  look_up(&functions.transform, "st_transform", 2, (Oid[]){geometry, INT4OID});
  look_up(&functions.point_on_surface, "st_pointonsurface", 1, &geometry);
  look_up(&functions.curve_to_line, "st_curvetoline", 4,
          (Oid[]){geometry, FLOAT8OID, INT4OID, INT4OID});
  functions.geometry = geometry;
  return &functions;
}

bool is_spatial_type(Oid type) {
  return type == catalog()->geometry || type == catalog()->geography;
}

static Datum to_ewkb(Datum value, Oid type) {
  Functions* functions = postgis();
  return FunctionCall1(
      type == functions->geometry ? &functions->geometry_send : &functions->geography_send, value);
}

RkShape read_shape(Datum value, Oid type) {
  bytea* ewkb = DatumGetByteaPP(to_ewkb(value, type));
  RkShape shape;
  CORE(rk_read_shape(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb), &shape));
  pfree(ewkb);
  return shape;
}

static Datum as_geometry(Datum value, Oid type) {
  if (type == catalog()->geometry) return value;
  return FunctionCall1(&postgis()->from_ewkb, to_ewkb(value, type));
}

RkShape read_lines(Datum value, Oid type) {
  RkShape shape = read_shape(value, type);
  if (shape.kind != RK_OTHER_SHAPE) return shape;
  Datum lines = FunctionCall4(&postgis()->curve_to_line, as_geometry(value, type),
                              Float8GetDatum(32), Int32GetDatum(0), Int32GetDatum(0));
  return read_shape(lines, catalog()->geometry);
}

RkShape read_points(Datum value, Oid type) {
  RkShape shape = read_shape(value, type);
  if (shape.kind == RK_EMPTY || shape.kind == RK_POINTS) return shape;
  Datum point = FunctionCall1(&postgis()->point_on_surface, as_geometry(value, type));
  return read_shape(point, catalog()->geometry);
}

Datum geometry_from_ewkb(const void* bytes, size_t size) {
  bytea* ewkb = palloc(VARHDRSZ + size);
  SET_VARSIZE(ewkb, VARHDRSZ + size);
  memcpy(VARDATA(ewkb), bytes, size);
  return FunctionCall1(&postgis()->from_ewkb, PointerGetDatum(ewkb));
}

/* PostGIS refuses a point outside a projection's domain. Here that is only a point off the map. */
static Datum try_transform(Datum geometry, int32 srid) {
  MemoryContext context = CurrentMemoryContext;
  FmgrInfo* transform = &postgis()->transform;
  volatile Datum result = 0;
  PG_TRY();
  { result = FunctionCall2(transform, geometry, Int32GetDatum(srid)); }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    const ErrorData* error = CopyErrorData();
    if (error->sqlerrcode != ERRCODE_INTERNAL_ERROR ||
        strncmp(error->message, "transform: ", strlen("transform: ")) != 0)
      PG_RE_THROW();
    FlushErrorState();
  }
  PG_END_TRY();
  return result;
}

RkPoint transform_point(RkPoint point, int32 from, int32 to) {
  if (from == to || from <= 0 || to <= 0) return point;
  const RkPoint nowhere = {INFINITY, INFINITY};
  if (!isfinite(point.x) || !isfinite(point.y)) return nowhere;

  const uint16 byte_order = 1; /* its first byte is how EWKB names ours */
  struct pg_attribute_packed() {
    uint8 order;
    uint32 type_with_srid;
    int32 srid;
    RkPoint point;
  }
  ewkb = {*(const uint8*)&byte_order, 0x20000001, from, point};

  Datum moved = try_transform(geometry_from_ewkb(&ewkb, sizeof ewkb), to);
  if (moved == 0) return nowhere;
  RkShape shape = read_shape(moved, catalog()->geometry);
  return shape.count == 1 ? shape.points[0] : nowhere;
}

/* The PROJ definition with a space at each end, or NULL. */
static char* projection_of(int32 srid) {
  Oid schema = catalog()->postgis_schema;
  Oid table = get_relname_relid("spatial_ref_sys", schema);
  KeyScan scan = scan_begin(table, get_relname_relid("spatial_ref_sys_pkey", schema),
                            get_attnum(table, "srid"), F_INT4EQ, Int32GetDatum(srid), NULL);
  HeapTuple row = scan_next(&scan);
  bool is_null = true;
  Datum definition = row == NULL ? 0
                                 : heap_getattr(row, get_attnum(table, "proj4text"),
                                                RelationGetDescr(scan.table), &is_null);
  char* padded = is_null ? NULL : psprintf(" %s ", TextDatumGetCString(definition));
  scan_end(&scan);
  return padded;
}

static double parameter(const char* projection, const char* name, double otherwise) {
  const char* at = strstr(projection, name);
  return at != NULL ? strtod(at + strlen(name), NULL) : otherwise;
}

void describe_srid(RkEdgeLayout* layout) {
  static const struct {
    const char* name;
    double metres;
  } units[] = {{" +units=ft ", 0.3048},        {" +units=us-ft ", 1200.0 / 3937},
               {" +units=km ", 1000},          {" +units=yd ", 0.9144},
               {" +units=mi ", 1609.344},      {" +units=link ", 0.201168},
               {" +units=ind-yd ", 0.91439523}};

  layout->frame = RK_UNKNOWN_FRAME;
  layout->metres_per_unit = 1;
  const char* projection = layout->srid > 0 ? projection_of(layout->srid) : NULL;
  if (projection == NULL || strstr(projection, "+proj=") == NULL) return;

  layout->metres_per_unit = parameter(projection, " +to_meter=", 1);
  for (size_t i = 0; i < lengthof(units); i++)
    if (strstr(projection, units[i].name) != NULL) layout->metres_per_unit = units[i].metres;

  if (strstr(projection, " +proj=longlat ") != NULL ||
      strstr(projection, " +proj=latlong ") != NULL)
    layout->frame = RK_GEOGRAPHIC;
  else if ((strstr(projection, " +proj=merc ") != NULL ||
            strstr(projection, " +proj=webmerc ") != NULL) &&
           parameter(projection, " +lat_ts=", 0) == 0 && parameter(projection, " +k=", 1) == 1 &&
           parameter(projection, " +y_0=", 0) == 0)
    layout->frame = RK_MERCATOR;
  else
    layout->frame = RK_PLANAR;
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
