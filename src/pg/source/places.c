/* The rows of POIs, origins and targets. */
#include "pg/source/reader.h"

#include "pg/source/fields.h"
#include "pg/support/postgis.h"

#define LON_LAT_SRID 4326

typedef struct PlaceReading {
  int32 srid;
  PlaceSink add;
  void* sink;
} PlaceReading;

/* Returns whether there were any. */
static bool add_points(RkShape shape, int32 srid, int64 id, PlaceSink add, void* sink) {
  const RkPoint* points = shape.points;
  if (shape.count > 1) /* transforming one would overwrite the rest */
    points = memcpy(palloc(shape.count * sizeof *points), points, shape.count * sizeof *points);
  for (size_t i = 0; i < shape.count; i++)
    add(sink, id, &(RkPlace){RK_AT_POINT, 0, transform_point(points[i], shape.srid, srid)});
  return shape.count > 0;
}

void add_geometry(Datum value, Oid type, int32 srid, int64 id, PlaceSink add, void* sink) {
  if (!add_points(read_points(value, type), srid, id, add, sink))
    add(sink, id, &(RkPlace){RK_NOWHERE});
}

static double number_of(const Reader* reader, Role role) {
  return number_value(value_of(reader, role), reader->type[role]);
}

static void add_row(Reader* reader) {
  const PlaceReading* reading = reader->state;
  RkPlace place = {RK_NOWHERE};

  if (has_value(reader, ROLE_EDGE_ID) && has_value(reader, ROLE_FRACTION)) {
    double fraction = number_of(reader, ROLE_FRACTION);
    if (!(fraction >= 0 && fraction <= 1))
      ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
              errmsg("%s has the fraction %g, which is not between 0 and 1", row_label(reader),
                     fraction));
    place = (RkPlace){RK_ON_EDGE, integer_of(reader, ROLE_EDGE_ID), {fraction, 0}};
  } else if (has_value(reader, ROLE_VERTEX_ID)) {
    place = (RkPlace){RK_AT_VERTEX, integer_of(reader, ROLE_VERTEX_ID)};
  } else if (has_value(reader, ROLE_GEOM) &&
             add_points(read_points(value_of(reader, ROLE_GEOM), reader->type[ROLE_GEOM]),
                        reading->srid, reader->id, reading->add, reading->sink)) {
    return;
  } else if (has_value(reader, ROLE_LON) && has_value(reader, ROLE_LAT)) {
    RkPoint point = {number_of(reader, ROLE_LON), number_of(reader, ROLE_LAT)};
    place = (RkPlace){RK_AT_POINT, 0, transform_point(point, LON_LAT_SRID, reading->srid)};
  }
  reading->add(reading->sink, reader->id, &place);
}

void read_places(SourceSpec* spec, const Keys* keys, int32 srid, PlaceSink add, void* sink) {
  read_source(spec, keys, add_row, &(PlaceReading){srid, add, sink});
}

void add_poi_row(void* rows, int64 id, const RkPlace* place) {
  CORE(rk_poi_rows_add(rows, id, place));
}

RkPoiRows* new_poi_rows(void) {
  RkPoiRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_poi_rows_new(rows));
  return *rows;
}
