/* An edge table's rows, and the rules for which way they run. */
#include "pg/source/reader.h"

#include <math.h>

#include "pg/source/fields.h"
#include "pg/source/matching.h"
#include "pg/support/postgis.h"

typedef struct EdgeReading {
  RkEdgeRows* rows;
  int32 srid;
  bool warned;
} EdgeReading;

/* Infinite where the direction is closed. */
static double cost_of(const Reader* reader, Role role) {
  if (!has_value(reader, role)) return INFINITY;
  double cost = number_value(value_of(reader, role), reader->type[role]);
  if (unlikely(isnan(cost)))
    ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
            errmsg("%s has NaN in column \"%s\"", row_label(reader), reader->spec->column[role]),
            errhint("To close a direction, give it a negative, NULL or infinite cost."));
  return cost < 0 || (cost > 0 && cost == reader->spec->closed_cost) ? INFINITY : cost;
}

static Oneway oneway_of(const Reader* reader) {
  if (!has_value(reader, ROLE_ONEWAY)) return ONEWAY_NO;
  Datum value = value_of(reader, ROLE_ONEWAY);
  Oneway oneway = oneway_value(value, reader->type[ROLE_ONEWAY]);
  EdgeReading* reading = reader->state;
  if (oneway == ONEWAY_UNKNOWN && !reading->warned) {
    reading->warned = true;
    ereport(
        WARNING, errcode(ERRCODE_WARNING),
        errmsg("%s has \"%s\" in column \"%s\", and is taken to run both ways", row_label(reader),
               value_as_text(value, reader->type[ROLE_ONEWAY]), reader->spec->column[ROLE_ONEWAY]),
        errhint(KNOWN_ONEWAYS));
  }
  return oneway;
}

/* Without a cost column these are costs per metre. */
static void set_costs(const Reader* reader, RkEdge* edge) {
  const SourceSpec* spec = reader->spec;
  edge->forward = edge->backward = has_role(spec, ROLE_COST) ? cost_of(reader, ROLE_COST) : 1;

  if (has_role(spec, ROLE_REVERSE_COST)) {
    edge->backward = cost_of(reader, ROLE_REVERSE_COST);
  } else if (has_role(spec, ROLE_FORWARD_OPEN)) {
    if (isinf(cost_of(reader, ROLE_FORWARD_OPEN))) edge->forward = INFINITY;
    if (isinf(cost_of(reader, ROLE_BACKWARD_OPEN))) edge->backward = INFINITY;
  } else if (has_role(spec, ROLE_ONEWAY)) {
    Oneway oneway = oneway_of(reader);
    if (oneway == ONEWAY_BACKWARD) edge->forward = INFINITY;
    if (oneway == ONEWAY_FORWARD) edge->backward = INFINITY;
  } else if (rows_run_one_way(spec)) {
    edge->backward = INFINITY;
  }
  if (!spec->directed) edge->forward = edge->backward = Min(edge->forward, edge->backward);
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

static void add_edge(Reader* reader) {
  RkEdge edge = {.id = reader->id, .snappable = row_matches(reader->snappable, reader->row)};
  if (has_role(reader->spec, ROLE_SOURCE)) {
    edge.source = integer_of(reader, ROLE_SOURCE);
    edge.target = integer_of(reader, ROLE_TARGET);
  }
  set_costs(reader, &edge);
  edge.local_only =
      has_value(reader, ROLE_LOCAL_ONLY) && DatumGetBool(value_of(reader, ROLE_LOCAL_ONLY));
  edge.has_line = read_line(reader);
  CORE(rk_edges_add(((EdgeReading*)reader->state)->rows, &edge));
}

static void name_the_source(void* spec) { errcontext("%s", spec_label(spec)); }

RkEdgeRows* read_edges(SourceSpec* spec, const Keys* keys) {
  RkEdgeRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_edges_new(rows));
  EdgeReading reading = {.rows = *rows};
  read_source(spec, keys, add_edge, &reading);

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
  };
  describe_srid(&layout);
  if (layout.max_snap_distance < 0)
    layout.max_snap_distance = layout.frame == RK_UNKNOWN_FRAME ? INFINITY : DEFAULT_SNAP_DISTANCE;

  ErrorContextCallback context = {error_context_stack, name_the_source, spec};
  error_context_stack = &context;
  CORE(rk_edges_finish(*rows, &layout));
  error_context_stack = context.previous;
  return *rows;
}
