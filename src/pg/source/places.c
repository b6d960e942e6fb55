/* The rows of POIs, origins and targets. */
#include "pg/source/reader.h"

#include <math.h>

#include "pg/source/fields.h"
#include "pg/source/table_keys.h"
#include "pg/support/postgis.h"

typedef struct PlaceReading {
  int32 srid;
  PlaceSink add;
  void* sink;
  bool swapped;
  double delay; /* of the current row */
  bool warned_of_side;
  RowSink also;
  Census* census;
} PlaceReading;

static RkPlace place_at(const PlaceReading* reading, RkPoint point, int32 srid) {
  if (reading->swapped) point = (RkPoint){point.y, point.x};
  return (RkPlace){.kind = RK_AT_POINT,
                   .point = transform_point(point, srid, reading->srid),
                   .delay = reading->delay};
}

static void* copy_of(const void* bytes, size_t size) { return memcpy(palloc(size), bytes, size); }

/* Transforming one point would overwrite the rest. */
static RkShape copy_shape(RkShape shape) {
  shape.points = copy_of(shape.points, shape.count * sizeof *shape.points);
  if (shape.heights != NULL)
    shape.heights = copy_of(shape.heights, shape.count * sizeof *shape.heights);
  if (shape.kind == RK_LINES)
    shape.line_ends = copy_of(shape.line_ends, shape.line_count * sizeof *shape.line_ends);
  return shape;
}

/* Returns whether there were any. */
static bool add_points(const PlaceReading* reading, RkShape shape, int64 id) {
  if (shape.count > 1) shape = copy_shape(shape);
  for (size_t i = 0; i < shape.count; i++) {
    double height = shape.heights != NULL ? shape.heights[i] : NAN;
    RkPlace place = place_at(reading, shape.points[i], shape.srid);
    place.has_height = isfinite((float)height);
    if (place.has_height) place.height = (float)height;
    reading->add(reading->sink, id, &place);
  }
  return shape.count > 0;
}

/* Adds each segment of the outline, and the point at which each of its lines ends. */
static bool add_outline(const PlaceReading* reading, RkShape shape, int64 id) {
  if (shape.kind != RK_LINES) return add_points(reading, shape, id);
  shape = copy_shape(shape);
  for (size_t line = 0, i = 0; line < shape.line_count; line++) {
    RkPlace from = place_at(reading, shape.points[i], shape.srid);
    while (++i < shape.line_ends[line]) {
      RkPlace to = place_at(reading, shape.points[i], shape.srid);
      double dx = to.point.x - from.point.x, dy = to.point.y - from.point.y;
      bool wraps = shape.srid != reading->srid && fabs(dx) > 180 && fabs(to.point.x) <= 180 &&
                   fabs(from.point.x) <= 180 && reading->srid == LON_LAT_SRID;
      if (wraps) dx -= copysign(360, dx);
      if (isfinite((float)(fabs(dx) + fabs(dy)))) {
        from.dx = (float)dx;
        from.dy = (float)dy;
      }
      reading->add(reading->sink, id, &from);
      from = to;
    }
    reading->add(reading->sink, id, &from);
  }
  return true;
}

static bool add_shape(Reader* reader) {
  if (reader->spec->entrances == ENTERED_AT_BOUNDARY)
    return add_outline(reader->state, shape_of(reader, read_boundary), reader->id);
  return add_points(reader->state, shape_of(reader, read_points), reader->id);
}

void add_geometry(Datum value, Oid type, int32 srid, int64 id, PlaceSink add, void* sink) {
  if (!add_points(&(PlaceReading){srid, add, sink, .swapped = false}, read_points(value, type), id))
    add(sink, id, &(RkPlace){.kind = RK_NOWHERE});
}

static double number_of(const Reader* reader, Role role) {
  return number_value(value_of(reader, role), reader->type[role]);
}

static double delay_of(const Reader* reader) {
  if (!has_value(reader, ROLE_DELAY)) return 0;
  double delay = number_of(reader, ROLE_DELAY);
  if (!(delay >= 0) || isinf(delay))
    ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
            errmsg("%s has %s in column \"%s\", but a delay must be finite and not negative",
                   row_label(reader),
                   value_as_text(value_of(reader, ROLE_DELAY), reader->type[ROLE_DELAY]),
                   reader->spec->column[ROLE_DELAY]),
            errhint("NULL is no delay. To leave a POI out, register with matching."));
  if (delay > 1e270)
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("%s has a delay above the limit of 1e270", row_label(reader)));
  return delay;
}

static bool is_either(const char* word, const char* letter, const char* whole) {
  return pg_strcasecmp(word, letter) == 0 || pg_strcasecmp(word, whole) == 0;
}

/* An unknown value is no error, since the column may be called "side" for another reason. */
static RkSide side_of(const Reader* reader) {
  if (!has_value(reader, ROLE_SIDE)) return RK_EITHER_SIDE;
  const char* word = trimmed(value_as_text(value_of(reader, ROLE_SIDE), reader->type[ROLE_SIDE]));
  if (is_either(word, "r", "right")) return RK_RIGHT;
  if (is_either(word, "l", "left")) return RK_LEFT;

  PlaceReading* reading = reader->state;
  if (word[0] != '\0' && !is_either(word, "b", "both") && !reading->warned_of_side) {
    reading->warned_of_side = true;
    ereport(
        WARNING, errcode(ERRCODE_WARNING),
        errmsg("%s has \"%s\" in column \"%s\", and is taken to be on both sides of its street",
               row_label(reader), word, reader->spec->column[ROLE_SIDE]),
        errhint("Known values are r, l and b. To ignore the column, register with side => ''."));
  }
  return RK_EITHER_SIDE;
}

static void add_row(Reader* reader) {
  PlaceReading* reading = reader->state;
  if (reading->census != NULL) add_to_census(reading->census, reader);
  reading->delay = delay_of(reader);
  RkPlace place = {.kind = RK_NOWHERE};

  if (has_value(reader, ROLE_EDGE_ID) && has_value(reader, ROLE_FRACTION)) {
    double fraction = number_of(reader, ROLE_FRACTION);
    if (!(fraction >= 0 && fraction <= 1))
      ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
              errmsg("%s has the fraction %g, which is not between 0 and 1", row_label(reader),
                     fraction));
    place = (RkPlace){.kind = RK_ON_EDGE,
                      .id = key_of(reader, ROLE_EDGE_ID),
                      .point = {fraction, 0},
                      .side = side_of(reader)};
  } else if (has_value(reader, ROLE_VERTEX_ID)) {
    place = (RkPlace){.kind = RK_AT_VERTEX, .id = key_of(reader, ROLE_VERTEX_ID)};
  } else if (has_value(reader, ROLE_GEOM) && add_shape(reader)) {
    return;
  } else if (has_value(reader, ROLE_LON) && has_value(reader, ROLE_LAT)) {
    RkPoint point = {number_of(reader, ROLE_LON), number_of(reader, ROLE_LAT)};
    place = place_at(reading, point, LON_LAT_SRID);
  }
  place.delay = reading->delay;
  reading->add(reading->sink, reader->id, &place);
}

static void read_rows(SourceSpec* spec, const Keys* keys, void (*on_row)(Reader*),
                      PlaceReading* reading) {
  reading->census = begin_census(spec);
  read_source(spec, keys, on_row, reading);
  if (reading->census != NULL) end_census(reading->census, spec);
}

void read_places(SourceSpec* spec, const Keys* keys, int32 srid, PlaceSink add, void* sink) {
  read_rows(spec, keys, add_row, &(PlaceReading){srid, add, sink, .swapped = false});
}

static void add_row_and_more(Reader* reader) {
  const PlaceReading* reading = reader->state;
  add_row(reader);
  reading->also(reading->sink, reader);
}

void read_places_and_rows(SourceSpec* spec, int32 srid, PlaceSink add, RowSink also, void* sink) {
  read_rows(spec, NULL, add_row_and_more, &(PlaceReading){srid, add, sink, .also = also});
}

static void add_row_with_key(Reader* reader) {
  const PlaceReading* reading = reader->state;
  char room[UUID_TEXT_LENGTH];
  if (reader->is_text_key[ROLE_ID] && reader->spec->token != 0)
    CORE(rk_poi_rows_set_key(reading->sink,
                             key_text(value_of(reader, ROLE_ID), reader->type[ROLE_ID], room)));
  add_row(reader);
}

RkPoiRows* read_poi_rows(SourceSpec* spec, const Keys* keys, int32 srid) {
  RkPoiRows* rows = new_poi_rows();
  read_rows(spec, keys, add_row_with_key, &(PlaceReading){srid, add_poi_row, rows});
  return rows;
}

void read_swapped_places(SourceSpec* spec, int32 srid, PlaceSink add, void* sink) {
  read_rows(spec, NULL, add_row, &(PlaceReading){srid, add, sink, .swapped = true});
}

void add_poi_row(void* rows, int64 id, const RkPlace* place) {
  CORE(rk_poi_rows_add(rows, id, place));
}

RkPoiRows* new_poi_rows(void) {
  RkPoiRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_poi_rows_new(rows));
  return *rows;
}
