/* The rows of POIs, origins and targets. */
#include "pg/source/reader.h"

#include "pg/source/fields.h"
#include "pg/support/postgis.h"

typedef struct PlaceReading {
  int32 srid;
  PlaceSink add;
  void* sink;
  bool swapped;
} PlaceReading;

static RkPlace place_at(const PlaceReading* reading, RkPoint point, int32 srid) {
  if (reading->swapped) point = (RkPoint){point.y, point.x};
  return (RkPlace){RK_AT_POINT, 0, transform_point(point, srid, reading->srid)};
}

/* Returns whether there were any. */
static bool add_points(const PlaceReading* reading, RkShape shape, int64 id) {
  const RkPoint* points = shape.points;
  if (shape.count > 1) /* transforming one would overwrite the rest */
    points = memcpy(palloc(shape.count * sizeof *points), points, shape.count * sizeof *points);
  for (size_t i = 0; i < shape.count; i++) {
    RkPlace place = place_at(reading, points[i], shape.srid);
    reading->add(reading->sink, id, &place);
  }
  return shape.count > 0;
}

void add_geometry(Datum value, Oid type, int32 srid, int64 id, PlaceSink add, void* sink) {
  if (!add_points(&(PlaceReading){srid, add, sink, .swapped = false}, read_points(value, type), id))
    add(sink, id, &(RkPlace){.kind = RK_NOWHERE});
}

static double number_of(const Reader* reader, Role role) {
  return number_value(value_of(reader, role), reader->type[role]);
}

static void add_row(Reader* reader) {
  const PlaceReading* reading = reader->state;
  RkPlace place = {.kind = RK_NOWHERE};

  if (has_value(reader, ROLE_EDGE_ID) && has_value(reader, ROLE_FRACTION)) {
    double fraction = number_of(reader, ROLE_FRACTION);
    if (!(fraction >= 0 && fraction <= 1))
      ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
              errmsg("%s has the fraction %g, which is not between 0 and 1", row_label(reader),
                     fraction));
    place = (RkPlace){RK_ON_EDGE, integer_of(reader, ROLE_EDGE_ID), {fraction, 0}};
  } else if (has_value(reader, ROLE_VERTEX_ID)) {
    place = (RkPlace){.kind = RK_AT_VERTEX, .id = integer_of(reader, ROLE_VERTEX_ID)};
  } else if (has_value(reader, ROLE_GEOM) &&
             add_points(reading, shape_of(reader, read_points), reader->id)) {
    return;
  } else if (has_value(reader, ROLE_LON) && has_value(reader, ROLE_LAT)) {
    RkPoint point = {number_of(reader, ROLE_LON), number_of(reader, ROLE_LAT)};
    place = place_at(reading, point, LON_LAT_SRID);
  }
  reading->add(reading->sink, reader->id, &place);
}

void read_places(SourceSpec* spec, const Keys* keys, int32 srid, PlaceSink add, void* sink) {
  read_source(spec, keys, add_row, &(PlaceReading){srid, add, sink, .swapped = false});
}

void read_swapped_places(SourceSpec* spec, int32 srid, PlaceSink add, void* sink) {
  read_source(spec, NULL, add_row, &(PlaceReading){srid, add, sink, .swapped = true});
}

void add_poi_row(void* rows, int64 id, const RkPlace* place) {
  CORE(rk_poi_rows_add(rows, id, place));
}

RkPoiRows* new_poi_rows(void) {
  RkPoiRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_poi_rows_new(rows));
  return *rows;
}
