#include "pg/support/postgis.h"

#include <math.h>

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/support/catalog.h"
#include "pg/support/plain_points.h"

static struct Functions {
  Oid geometry; /* the type that they were looked up for; InvalidOid when they must be again */
  FmgrInfo geometry_send, geography_send, from_ewkb, transform, point_on_surface, curve_to_line;
  FmgrInfo set_srid, bounding_diagonal, intersects;
} functions;

static void look_up(FmgrInfo* info, const char* name, int count, const Oid* arguments) {
  Oid function = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                 PointerGetDatum(buildoidvector(arguments, count)),
                                 ObjectIdGetDatum(catalog()->postgis_schema));
  if (!OidIsValid(function))
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
            errmsg("this version of PostGIS has no function %s", name));

  /* What PostGIS keeps between calls stays, unless the function is now another. */
  FmgrInfo found;
  fmgr_info_cxt(function, &found, TopMemoryContext);
  if (found.fn_oid != info->fn_oid || found.fn_addr != info->fn_addr) *info = found;
}

/* Updating PostGIS replaces its functions. */
static void forget_functions(Datum argument, int cache, uint32 hash) {
  functions.geometry = InvalidOid;
}

static struct Functions* postgis(void) {
  Oid geometry = catalog()->geometry;
  if (likely(functions.geometry == geometry)) return &functions;

  static bool is_watching = false;
  if (!is_watching) CacheRegisterSyscacheCallback(PROCOID, forget_functions, 0);
  is_watching = true;

  look_up(&functions.geometry_send, "geometry_send", 1, &geometry);
  look_up(&functions.geography_send, "geography_send", 1, &catalog()->geography);
  look_up(&functions.from_ewkb, "st_geomfromewkb", 1, (Oid[]){BYTEAOID});
  look_up(&functions.transform, "st_transform", 2, (Oid[]){geometry, INT4OID});
  look_up(&functions.point_on_surface, "st_pointonsurface", 1, &geometry);
  look_up(&functions.curve_to_line, "st_curvetoline", 4,
          (Oid[]){geometry, FLOAT8OID, INT4OID, INT4OID});
  look_up(&functions.set_srid, "st_setsrid", 2, (Oid[]){geometry, INT4OID});
  look_up(&functions.bounding_diagonal, "st_boundingdiagonal", 2, (Oid[]){geometry, BOOLOID});
  look_up(&functions.intersects, "st_intersects", 2, (Oid[]){geometry, geometry});
  functions.geometry = geometry;
  return &functions;
}

bool is_spatial_type(Oid type) {
  return type == catalog()->geometry || type == catalog()->geography;
}

static Datum to_ewkb(Datum value, Oid type) {
  struct Functions* all = postgis();
  return FunctionCall1(type == all->geometry ? &all->geometry_send : &all->geography_send, value);
}

RkShape read_shape(Datum value, Oid type) {
  bytea* ewkb = DatumGetByteaPP(to_ewkb(value, type));
  RkShape shape;
  CORE(rk_read_shape(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb), &shape));
  pfree(ewkb);
  return shape;
}

/* A geometry of points, lines and polygons that is safe to give to GEOS. Curves become lines, with
 * the 32 segments to a quarter circle that PostGIS itself uses. */
static Datum flattened(Datum value, Oid type, bool is_geography) {
  bytea* ewkb = DatumGetByteaPP(to_ewkb(value, type));
  const void* bytes;
  size_t size;
  CORE(rk_flatten_ewkb(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb), is_geography, &bytes, &size));
  pfree(ewkb);
  Datum parts = geometry_from_ewkb(bytes, size);
  return FunctionCall4(&postgis()->curve_to_line, parts, Float8GetDatum(32), Int32GetDatum(0),
                       Int32GetDatum(0));
}

/* The core takes a network's lines across the antimeridian by itself, so they stay as they are. */
RkShape read_lines(Datum value, Oid type) {
  RkShape shape = read_shape(value, type);
  if (shape.kind != RK_OTHER_SHAPE) return shape;
  return read_shape(flattened(value, type, false), catalog()->geometry);
}

RkShape read_points(Datum value, Oid type) {
  RkShape shape;
  if (read_plain_point(value, &shape)) return shape;
  shape = read_shape(value, type);
  learn_plain_point(value, &shape);
  if (shape.kind == RK_EMPTY || shape.kind == RK_POINTS) return shape;

  Datum parts = flattened(value, type, type == catalog()->geography);
  shape = read_shape(parts, catalog()->geometry);
  if (shape.kind == RK_EMPTY || shape.kind == RK_POINTS) return shape;
  if (shape.kind == RK_LINES && !(isfinite(shape.points[0].x) && isfinite(shape.points[0].y)))
    return (RkShape){.kind = RK_POINTS, .srid = shape.srid, .points = shape.points, .count = 1};
  return read_shape(FunctionCall1(&postgis()->point_on_surface, parts), catalog()->geometry);
}

RkShape read_boundary(Datum value, Oid type) {
  RkShape shape = read_shape(value, type);
  if (shape.kind == RK_EMPTY || shape.kind == RK_POINTS) return shape;
  Datum parts = flattened(value, type, type == catalog()->geography);
  bytea* ewkb = DatumGetByteaPP(to_ewkb(parts, catalog()->geometry));
  CORE(rk_read_outline(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb), &shape));
  return shape;
}

static bool starts_with_word(const char* text, const char* word) {
  return pg_strncasecmp(text, word, strlen(word)) == 0;
}

bool looks_like_geometry(const char* text) {
  static const char* const wkt[] = {"point",
                                    "linestring",
                                    "polygon",
                                    "multi",
                                    "geometrycollection",
                                    "circularstring",
                                    "compoundcurve",
                                    "curvepolygon",
                                    "polyhedralsurface",
                                    "triangle",
                                    "tin"};
  const size_t shortest_hex = 18; /* an empty collection */

  text += strspn(text, " \t\r\n");
  size_t length = strlen(text);
  if (starts_with_word(text, "srid=")) return true;
  if (text[0] == '0')
    return length >= shortest_hex && strspn(text, "0123456789abcdefABCDEF") == length;
  if (text[0] == '{') { /* GeoJSON opens with a name and a colon, which an array cannot */
    int end = 0;
    (void)sscanf(text, "{ %*1[\"']%*[^\"']%*1[\"'] :%n", &end);
    return end > 0;
  }
  for (size_t i = 0; i < lengthof(wkt); i++)
    if (starts_with_word(text, wkt[i]))
      return strchr(text, '(') != NULL || strcasestr(text, "empty") != NULL;
  return false;
}

Datum geometry_from_ewkb(const void* bytes, size_t size) {
  bytea* ewkb = palloc(VARHDRSZ + size);
  SET_VARSIZE(ewkb, VARHDRSZ + size);
  memcpy(VARDATA(ewkb), bytes, size);
  return FunctionCall1(&postgis()->from_ewkb, PointerGetDatum(ewkb));
}

/* The form has a version number among its flags, which has been the same since PostGIS 3.0. */
void require_known_stored_form(void) {
  const uint8 no_lines[9] = {1, 5};
  const struct {
    uint8 srid[3], flags;
    uint32 type, count;
  } expected = {.flags = 0x40, .type = 5};
  const void* stored = DatumGetPointer(geometry_from_ewkb(no_lines, sizeof no_lines));
  if (VARSIZE(stored) != VARHDRSZ + sizeof expected ||
      memcmp(VARDATA(stored), &expected, sizeof expected) != 0)
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("this version of PostGIS stores geometries in a form that roadknn cannot write"),
            errhint("Isochrones need PostGIS 3, or a later roadknn."));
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

bytea* geometry_to_ewkb(Datum geometry) {
  return DatumGetByteaPP(to_ewkb(geometry, catalog()->geometry));
}

static bool is_finite(RkPoint point) { return isfinite(point.x) && isfinite(point.y); }

bool read_area(const bytea* ewkb, int32 srid, Area* area) {
  Oid type = catalog()->geometry;
  Datum geometry =
      flattened(geometry_from_ewkb(VARDATA_ANY(ewkb), VARSIZE_ANY_EXHDR(ewkb)), type, false);
  RkShape shape = read_shape(geometry, type);
  if (shape.kind == RK_EMPTY) return false;
  bool is_valid = shape.kind == RK_OTHER_SHAPE || is_finite(shape.points[0]);
  if (is_valid && shape.srid != srid)
    geometry = shape.srid > 0 && srid > 0
                   ? try_transform(geometry, srid)
                   : FunctionCall2(&postgis()->set_srid, geometry, Int32GetDatum(srid));
  if (is_valid && geometry != 0)
    shape = read_shape(FunctionCall2(&postgis()->bounding_diagonal, geometry, BoolGetDatum(true)),
                       type);
  if (!is_valid || geometry == 0 || shape.count == 0 || !is_finite(shape.points[0]) ||
      !is_finite(shape.points[shape.count - 1]))
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the area has coordinates that have no place in SRID %d", srid),
            errhint("Check its SRID, and that its coordinates are finite."));
  *area = (Area){geometry, shape.points[0], shape.points[shape.count - 1]};
  return true;
}

bool touches_area(Datum geometry, const Area* area) {
  return DatumGetBool(FunctionCall2(&postgis()->intersects, area->geometry, geometry));
}
