/* The rows of a table of turns. The core matches them with the edges. */
#include "pg/source/reader.h"

#include <math.h>

#include "utils/array.h"
#include "utils/lsyscache.h"

#include "pg/source/fields.h"

static const char* shown(const Reader* reader, Role role) {
  return has_value(reader, role) ? value_as_text(value_of(reader, role), reader->type[role])
                                 : "NULL";
}

static bool has_path(const Reader* reader) {
  return has_value(reader, ROLE_PATH) || !has_role(reader->spec, ROLE_FROM_EDGE);
}

/* A table of turns need not have a key, so the rule is also shown by its edges. */
static char* describe_rule(const Reader* reader) {
  const int most_shown = 200;
  if (has_path(reader)) return psprintf("Its path is %.*s.", most_shown, shown(reader, ROLE_PATH));
  return psprintf("It leads from edge %s to edge %s.", shown(reader, ROLE_FROM_EDGE),
                  shown(reader, ROLE_TO_EDGE));
}

static void refuse(const Reader* reader, int code, const char* problem, const char* hint) {
  const char* rule = has_value(reader, ROLE_ID)
                         ? psprintf("rule %s", shown(reader, ROLE_ID))
                         : psprintf("row " UINT64_FORMAT, reader->row_number);
  ereport(ERROR, errcode(code), errmsg("%s of %s has %s", rule, spec_label(reader->spec), problem),
          errdetail("%s", describe_rule(reader)), errhint("%s", hint));
}

static int64 id_in(const Reader* reader, Role role, NullableDatum field, Oid type) {
  const char* column = reader->spec->column[role];
  const char* hint = "Correct the rule, or delete it.";
  int64 id = 0;
  if (field.isnull)
    refuse(reader, ERRCODE_NULL_VALUE_NOT_ALLOWED, psprintf("NULL in column \"%s\"", column), hint);
  if (!key_number(field.value, type, &id))
    refuse(reader, ERRCODE_DATA_EXCEPTION,
           psprintf("%s in column \"%s\", which is not a whole number that fits a bigint",
                    value_as_text(field.value, type), column),
           hint);
  return id;
}

static int64 id_of(const Reader* reader, Role role) {
  NullableDatum field = {value_of(reader, role), !has_value(reader, role)};
  return id_in(reader, role, field, reader->type[role]);
}

static size_t read_path(const Reader* reader, int64 path[RK_LONGEST_TURN]) {
  const char* hint = "A path lists two or more edge ids, in the order of travel.";
  if (!has_value(reader, ROLE_PATH))
    refuse(reader, ERRCODE_NULL_VALUE_NOT_ALLOWED, "no path", hint);
  ArrayType* array = DatumGetArrayTypeP(value_of(reader, ROLE_PATH));
  int length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
  if (ARR_NDIM(array) > 1)
    refuse(reader, ERRCODE_ARRAY_SUBSCRIPT_ERROR, "a path of several dimensions", hint);
  if (length < 2) refuse(reader, ERRCODE_DATA_EXCEPTION, "a path of fewer than two edges", hint);
  if (length > RK_LONGEST_TURN)
    refuse(reader, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
           psprintf("a path of %d edges, more than the limit of %d", length, RK_LONGEST_TURN),
           "Join the edges between junctions into longer ones.");

  Oid type = ARR_ELEMTYPE(array);
  if (!is_number_type(type)) type = getBaseType(type);
  ArrayIterator iterator = array_create_iterator(array, 0, NULL);
  NullableDatum edge;
  for (int i = 0; array_iterate(iterator, &edge.value, &edge.isnull); i++)
    path[i] = id_in(reader, ROLE_PATH, edge, type);
  return length;
}

/* Infinite if the path is forbidden. */
static double cost_of_turn(const Reader* reader) {
  if (!has_value(reader, ROLE_COST)) return INFINITY;
  double cost = number_value(value_of(reader, ROLE_COST), reader->type[ROLE_COST]);
  if (isnan(cost))
    refuse(reader, ERRCODE_DATA_EXCEPTION,
           psprintf("NaN in column \"%s\"", reader->spec->column[ROLE_COST]),
           "To forbid a turn, give it a negative, NULL or infinite cost.");
  return cost < 0 ? INFINITY : cost;
}

static void add_turn(Reader* reader) {
  int64 path[RK_LONGEST_TURN];
  RkTurn turn = {.path = path, .length = 2, .cost = cost_of_turn(reader)};
  if (has_path(reader)) {
    turn.length = read_path(reader, path);
  } else {
    path[0] = id_of(reader, ROLE_FROM_EDGE);
    path[1] = id_of(reader, ROLE_TO_EDGE);
  }
  turn.has_via_vertex = has_value(reader, ROLE_VIA_VERTEX);
  if (turn.has_via_vertex) turn.via_vertex = id_of(reader, ROLE_VIA_VERTEX);
  turn.has_id = has_value(reader, ROLE_ID) && is_number_type(reader->type[ROLE_ID]) &&
                key_number(value_of(reader, ROLE_ID), reader->type[ROLE_ID], &turn.id);
  CORE(rk_turn_rows_add(reader->state, &turn));
}

RkTurnRows* read_turns(SourceSpec* spec) {
  RkTurnRows** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_turn_rows_new(rows));
  read_source(spec, NULL, add_turn, *rows);
  return *rows;
}
