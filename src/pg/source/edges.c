/* An edge table's rows, and the rules for which way they run. */
#include "pg/source/reader.h"

#include <math.h>

#include "bridge/closures.h"
#include "pg/source/directions.h"
#include "pg/source/fields.h"
#include "pg/source/key_names.h"
#include "pg/source/matching.h"
#include "pg/source/registry.h"
#include "pg/source/survey.h"
#include "pg/support/postgis.h"

/* An unregistered source is read by every statement, so only its first rows are surveyed. */
#define MOST_ROWS_SURVEYED 20000

#define KMH_IN_METRE_A_SECOND 3.6
#define KMH_IN_MPH 1.609344

typedef struct EdgeReading {
  RkEdgeRows* rows;
  int32 srid;
  bool has_started, has_heights;
  Survey* survey; /* NULL for a registered source, which registration has surveyed */
} EdgeReading;

/* Infinite where the direction is closed. */
static double cost_of(const Reader* reader, Role role) {
  if (!has_value(reader, role)) return INFINITY;
  double cost = number_value(value_of(reader, role), reader->type[role]);
  if (unlikely(isnan(cost)))
    ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
            errmsg("%s has NaN in column \"%s\"", row_label(reader), reader->spec->column[role]),
            errhint("To close a direction, give it a negative, NULL or infinite cost."));
  double closed = reader->spec->closed_cost;
  bool is_closed = reader->spec->closes_above ? cost >= closed : cost > 0 && cost == closed;
  return cost < 0 || is_closed ? INFINITY : cost;
}

/* Empty for NULL. */
static const char* word_of(const Reader* reader, Role role) {
  return has_value(reader, role)
             ? trimmed(value_as_text(value_of(reader, role), reader->type[role]))
             : "";
}

/* In OpenStreetMap, roundabouts and motorways are one-way unless they are tagged otherwise. */
static bool implies_oneway(const Reader* reader) {
  return (is_among(word_of(reader, ROLE_JUNCTION), NAMES("roundabout", "circular")) ||
          strcmp(word_of(reader, ROLE_HIGHWAY), "motorway") == 0) &&
         word_of(reader, ROLE_ONEWAY)[0] == '\0';
}

static Oneway oneway_of(Reader* reader) {
  if ((has_value(reader, ROLE_JUNCTION) || has_value(reader, ROLE_HIGHWAY)) &&
      implies_oneway(reader))
    return ONEWAY_FORWARD;
  if (!has_value(reader, ROLE_ONEWAY)) return oneway_of_null(reader->oneway_codes);
  Datum value = value_of(reader, ROLE_ONEWAY);
  Oneway oneway = oneway_value(reader->oneway_codes, value, reader->type[ROLE_ONEWAY]);
  if (oneway == ONEWAY_UNKNOWN && !reader->warned_of_oneway && !reader->spec->is_probe) {
    reader->warned_of_oneway = true;
    ereport(
        WARNING, errcode(ERRCODE_WARNING),
        errmsg("%s has \"%s\" in column \"%s\", and is taken to run both ways", row_label(reader),
               value_as_text(value, reader->type[ROLE_ONEWAY]), reader->spec->column[ROLE_ONEWAY]),
        errhint(reader->oneway_codes != NIL ? "Register with oneway_values that list every code."
                                            : KNOWN_ONEWAYS));
  }
  return oneway;
}

/* In km/h, or NaN if the row has none. Text is read as OpenStreetMap's maxspeed: 50, or 30 mph. */
static double given_speed(const Reader* reader) {
  if (!has_value(reader, ROLE_SPEED)) return NAN;
  if (is_number_type(reader->type[ROLE_SPEED]))
    return number_value(value_of(reader, ROLE_SPEED), reader->type[ROLE_SPEED]);
  char* unit;
  const char* word = word_of(reader, ROLE_SPEED);
  double speed = strtod(word, &unit);
  if (unit == word) return NAN;
  return strstr(unit, "mph") != NULL ? speed * KMH_IN_MPH : speed;
}

/* Infinite for a row that cannot be travelled. Many data sets write 0 for an unknown speed. */
static double seconds_per_metre(const Reader* reader) {
  double speed = given_speed(reader);
  if (speed > 0 && !isinf(speed)) return KMH_IN_METRE_A_SECOND / speed;
  if (reader->spec->default_speed > 0) return KMH_IN_METRE_A_SECOND / reader->spec->default_speed;
  if (speed <= 0) return INFINITY;
  ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
          errmsg("%s has no speed in column \"%s\"", row_label(reader),
                 reader->spec->column[ROLE_SPEED]),
          errhint("Fill it in, or register with default_speed."));
}

static void set_costs(Reader* reader, RkEdge* edge) {
  const SourceSpec* spec = reader->spec;
  edge->forward = edge->backward = has_role(spec, ROLE_COST) ? cost_of(reader, ROLE_COST) : 1;

  if (has_role(spec, ROLE_REVERSE_COST)) {
    edge->backward = cost_of(reader, ROLE_REVERSE_COST);
  } else if (has_role(spec, ROLE_FORWARD_OPEN)) {
    if (isinf(cost_of(reader, ROLE_FORWARD_OPEN))) edge->forward = INFINITY;
    if (isinf(cost_of(reader, ROLE_BACKWARD_OPEN))) edge->backward = INFINITY;
  } else if (rows_run_one_way(spec)) {
    edge->backward = INFINITY;
  }
  if (has_role(spec, ROLE_ONEWAY) || has_role(spec, ROLE_JUNCTION)) {
    Oneway oneway = oneway_of(reader);
    if (oneway == ONEWAY_BACKWARD || oneway == ONEWAY_CLOSED) edge->forward = INFINITY;
    if (oneway == ONEWAY_FORWARD || oneway == ONEWAY_CLOSED) edge->backward = INFINITY;
  }
  if (!spec->directed) edge->forward = edge->backward = Min(edge->forward, edge->backward);

  if (!has_speeds(spec) || (isinf(edge->forward) && isinf(edge->backward))) return;
  double pace = seconds_per_metre(reader);
  edge->forward = isinf(pace) ? INFINITY : edge->forward * pace;
  edge->backward = isinf(pace) ? INFINITY : edge->backward * pace;
}

static int32 level_of(const Reader* reader, Role role) {
  return has_value(reader, role) ? level_value(value_of(reader, role), reader->type[role]) : 0;
}

RkEdge edge_of_row(Reader* reader) {
  RkEdge edge = {.id = reader->id, .snappable = row_matches(reader->snappable, reader->row)};
  if (has_value(reader, ROLE_ROUTE) && strcmp(word_of(reader, ROLE_ROUTE), "ferry") == 0)
    edge.snappable = false;
  if (has_role(reader->spec, ROLE_SOURCE)) {
    edge.source = key_of(reader, ROLE_SOURCE);
    edge.target = key_of(reader, ROLE_TARGET);
  }
  edge.source_level = level_of(reader, ROLE_SOURCE_LEVEL);
  edge.target_level = level_of(reader, ROLE_TARGET_LEVEL);
  set_costs(reader, &edge);
  edge.local_only =
      has_value(reader, ROLE_LOCAL_ONLY) && DatumGetBool(value_of(reader, ROLE_LOCAL_ONLY));
  return edge;
}

static bool read_line(Reader* reader) {
  if (!has_value(reader, ROLE_GEOM)) return false;
  RkShape shape = shape_of(reader, read_lines);
  if (shape.kind == RK_EMPTY) return false;
  if (shape.kind != RK_LINES)
    ereport(
        ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
        errmsg("%s has a geometry that is not a line", row_label(reader)),
        errhint("Edges are LineStrings or MultiLineStrings. The network comes before the POIs."));

  EdgeReading* reading = reader->state;
  if (reading->srid == 0) reading->srid = shape.srid;
  if (shape.srid != 0 && shape.srid != reading->srid)
    ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
            errmsg("%s is in SRID %d, but other edges are in SRID %d", row_label(reader),
                   shape.srid, reading->srid),
            errhint("Bring them into one with ST_Transform."));
  return true;
}

/* A query finds its columns by convention, even where its table was registered with others. One
 * that renames a column to "cost" has made its choice. */
static void warn_of_other_cost(const Reader* reader) {
  const char* cost = reader->spec->column[ROLE_COST];
  Oid table = table_of_column(reader->targets, cost);
  const SourceSpec* other = NULL;
  List* registrations = OidIsValid(table) ? registry_of_table(table) : NIL;
  ListCell* cell;
  foreach (cell, registrations) {
    const SourceSpec* registered = lfirst(cell);
    if (registered->kind != SOURCE_NETWORK) continue;
    if (strcmp(registered->column[ROLE_COST], cost) == 0 && !has_speeds(registered)) return;
    if (other == NULL) other = registered;
  }
  if (other == NULL) return;
  const char* theirs = has_speeds(other)            ? "its speeds"
                       : has_role(other, ROLE_COST) ? psprintf("\"%s\"", other->column[ROLE_COST])
                                                    : "the lines' lengths";
  ereport(
      WARNING, errcode(ERRCODE_WARNING),
      errmsg("the network query takes its costs from column \"%s\", but %s takes them from %s",
             cost, spec_label(other), theirs),
      errhint("A query has none of its table's registered options. Select the costs that you want "
              "AS cost and AS reverse_cost."));
}

/* Heights would split junctions, as 20.4 against 20.6 does. A registration keeps its columns. */
static void refuse_heights(const Reader* reader) {
  SourceSpec* spec = reader->spec;
  if (spec->is_tentative[ROLE_SOURCE_LEVEL])
    spec->is_unusable[ROLE_SOURCE_LEVEL] = true;
  else if (!spec->is_probe && reader->keys == NULL) /* a new level has all rows read again */
    ereport(
        WARNING, errcode(ERRCODE_WARNING),
        errmsg("%s has levels that look like heights, in the columns \"%s\" and \"%s\" (see the "
               "argument source_level)",
               row_label(reader), spec->column[ROLE_SOURCE_LEVEL], spec->column[ROLE_TARGET_LEVEL]),
        errhint(HEIGHTS_FOR_LEVELS_HINT));
}

static void add_edge(Reader* reader) {
  EdgeReading* reading = reader->state;
  if (unlikely(!reading->has_started) && !reader->spec->is_probe) warn_of_other_cost(reader);
  reading->has_started = true;
  if (has_role(reader->spec, ROLE_SOURCE_LEVEL) && !reading->has_heights &&
      has_heights_for_levels(reader)) {
    reading->has_heights = true;
    refuse_heights(reader);
  }
  RkEdge edge = edge_of_row(reader);
  if (reading->survey != NULL && reader->row_number <= MOST_ROWS_SURVEYED)
    survey_row(reading->survey, reader, &edge);
  edge.has_line = read_line(reader);
  CORE(rk_edges_add(reading->rows, &edge));
}

static void name_the_source(void* spec) { errcontext("%s", spec_label(spec)); }

/* Does without the tentative columns that have proved unusable. Returns whether there were any. */
static bool give_up_columns(SourceSpec* spec) {
  bool id = spec->is_unusable[ROLE_ID];
  bool ends = spec->is_unusable[ROLE_SOURCE] || spec->is_unusable[ROLE_TARGET];
  bool levels = spec->is_unusable[ROLE_SOURCE_LEVEL];
  memset(spec->is_unusable, false, sizeof spec->is_unusable);
  if (id) {
    strlcpy(spec->column[ROLE_ID], spec->spare_id, NAMEDATALEN);
    spec->is_tentative[ROLE_ID] = false;
  }
  if (ends) spec->column[ROLE_SOURCE][0] = spec->column[ROLE_TARGET][0] = '\0';
  if (levels) spec->column[ROLE_SOURCE_LEVEL][0] = spec->column[ROLE_TARGET_LEVEL][0] = '\0';
  return id || ends || levels;
}

static RkEdgeRows* read_rows(SourceSpec* spec, const Keys* keys, Shapes left_out) {
  RkEdgeRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_edges_new(spec->use_z, rows));
  CORE(rk_edges_leave_out(*rows, left_out.hashes, left_out.count));
  EdgeReading reading = {.rows = *rows, .survey = spec->token == 0 ? survey_begin() : NULL};
  spec->reads_all_columns = reading.survey != NULL;
  read_source(spec, keys, add_edge, &reading);
  spec->reads_all_columns = false;
  if ((keys == NULL || keys->memo == NULL) && give_up_columns(spec)) {
    FREE_OBJECT(rows);
    return read_rows(spec, keys, left_out);
  }

  RkEdgeLayout layout = {
      .has_ids = has_role(spec, ROLE_ID),
      .has_ends = has_role(spec, ROLE_SOURCE),
      .has_geometry = has_role(spec, ROLE_GEOM),
      .cost_per_metre = !has_role(spec, ROLE_COST),
      .island_size = spec->island_size,
      .max_snap_distance = spec->max_snap_distance,
      .srid = reading.srid,
      .u_turn_cost = u_turn_cost_of(spec),
      .offroad_cost = spec->offroad_cost,
      .driving_side = (RkSide)spec->driving_side,
      .has_levels = has_role(spec, ROLE_SOURCE_LEVEL),
      .uses_heights = spec->use_z,
      .tolerance = spec->tolerance,
  };
  describe_srid(&layout);
  if (layout.max_snap_distance < 0)
    layout.max_snap_distance = layout.frame == RK_UNKNOWN_FRAME ? INFINITY : DEFAULT_SNAP_DISTANCE;

  ErrorContextCallback context = {error_context_stack, name_the_source, spec};
  error_context_stack = &context;
  bool is_finished = rk_edges_finish(*rows, &layout);
  bool has_repeats = !is_finished && rk_error.fault == RK_DUPLICATE_ID && keys == NULL &&
                     spec->is_tentative[ROLE_ID];
  if (!has_repeats) CORE_ABOUT(list_make1(spec), is_finished);
  error_context_stack = context.previous;
  if (has_repeats) {
    spec->is_unusable[ROLE_ID] = true;
    give_up_columns(spec);
    FREE_OBJECT(rows);
    return read_rows(spec, NULL, left_out);
  }
  if (reading.survey != NULL) warn_of_oversights(spec, survey_end(reading.survey));
  return *rows;
}

RkEdgeRows* read_edges(SourceSpec* spec, const Keys* keys) {
  return read_rows(spec, keys, (Shapes){0});
}

RkEdgeRows* read_edges_without(SourceSpec* spec, Shapes left_out) {
  return read_rows(spec, NULL, left_out);
}
