/* ann_sum, ann_max and ann_center. */
#include "pg/functions/locations.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "pg/functions/batch.h"
#include "pg/source/fields.h"

#define NOUN "group member"

typedef struct Roll {
  Origin* entries;
  int count;
} Roll;

static void enrol(void* sink, int64 id, const RkPlace* place) {
  Roll* roll = sink;
  if (roll->count == RK_MOST_MEMBERS)
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("more than the limit of %d members in a group", RK_MOST_MEMBERS),
            errhint("Members who are close together can be given as one, with a weight."));
  roll->entries[roll->count++] = (Origin){id, *place};
}

/* Returns the group's members in id order, each with the weight 1. */
static RkMember* read_members(Call* call, FunctionCallInfo fcinfo, int argument, int* count) {
  Roll roll = {palloc(RK_MOST_MEMBERS * sizeof(Origin)), 0};
  read_locations(call, fcinfo, argument, NOUN, enrol, &roll);
  qsort(roll.entries, roll.count, sizeof(Origin), compare_ids);

  RkMember* members = palloc(roll.count * sizeof *members);
  for (int i = 0; i < roll.count; i++) {
    const Origin* entry = &roll.entries[i];
    if (i > 0 && entry->id == members[i - 1].id)
      ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
              errmsg(NOUN " %s is in more than one place", id_label(call, entry->id)),
              errhint("Give each member an id of their own, and one point."));
    members[i] = (RkMember){.id = entry->id, .weight = 1};
    bool found;
    CORE(rk_locate(call->query.network, &entry->place, &members[i].position, &found));
    if (!found) report_unlocated_place(call, &entry->place, PLACES_MEMBERS, NOUN, &entry->id, 1);
  }
  *count = roll.count;
  return members;
}

/* Checks the number of weights, and that none is NULL. The core checks their range. */
static void read_weights(const Call* call, ArrayType* array, RkMember* members, int count) {
  int given = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
  if (given != count)
    ereport(
        ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
        given < count ? errmsg(NOUN " %s has no weight", id_label(call, members[given].id))
                      : errmsg("weight %d belongs to no " NOUN, count + 1),
        errdetail("The length of weights is %d, and the size of the group is %d.", given, count),
        errhint("Give one weight for each member, in the order of the array or of their ids."));

  Datum* values;
  bool* nulls;
  deconstruct_array(array, FLOAT8OID, sizeof(float8), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE, &values,
                    &nulls, &given);
  for (int i = 0; i < count; i++) {
    if (nulls[i])
      ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
              errmsg("the weight of " NOUN " %s is NULL", id_label(call, members[i].id)));
    members[i].weight = DatumGetFloat8(values[i]);
  }
}

static RkGroup group_argument(Call* call, FunctionCallInfo fcinfo, const char* aggregate) {
  int origins = given_argument(call, fcinfo, "origins");
  if (origins == NO_ARGUMENT) return (RkGroup){NULL, 0, aggregate};
  int count;
  RkMember* members = read_members(call, fcinfo, origins, &count);
  int weights = given_argument(call, fcinfo, "weights");
  if (weights != NO_ARGUMENT) read_weights(call, PG_GETARG_ARRAYTYPE_P(weights), members, count);
  return (RkGroup){members, count, aggregate};
}

/* One member who is cut off empties the whole answer, so the user is told who. */
static void warn_of_cut_off(Call* call, const RkGroup* group) {
  const size_t most_named = 5;
  if (group->count == 0 || call->query.k == 0 || !rk_group_is_empty(*call->cursor)) return;
  size_t* indexes = palloc(group->count * sizeof *indexes);
  size_t count;
  CORE(rk_group_cut_off(&call->query, group, indexes, &count));
  if (count == 0 || !statement_may_warn(call->statement)) return;

  StringInfoData names;
  initStringInfo(&names);
  for (size_t i = 0; i < Min(count, most_named); i++)
    appendStringInfo(&names, "%s%s", i > 0 ? ", " : "",
                     id_label(call, group->members[indexes[i]].id));
  if (count > most_named) appendStringInfo(&names, " and %zu more", count - most_named);
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg(count == 1 ? NOUN " %s is cut off, so the group has no meeting place"
                            : NOUN "s %s are cut off, so the group has no meeting place",
                 names.data),
          errhint("They are on an island or in a one-way trap of %s; roadknn_check lists those. "
                  "An array's members are numbered from 1.",
                  network_label(call)));
}

static bool start_meetings(Call* call, FunctionCallInfo fcinfo, const char* aggregate) {
  RkGroup group = group_argument(call, fcinfo, aggregate);
  if (*call->cursor == NULL) CORE(rk_group_open(&call->query, call->cursor));
  check_naming_keys(call, rk_group_start(*call->cursor, &call->query, &group));
  warn_of_cut_off(call, &group);
  return true;
}

static bool start_sum(Call* call, FunctionCallInfo fcinfo) {
  return start_meetings(call, fcinfo, "sum");
}

static bool start_max(Call* call, FunctionCallInfo fcinfo) {
  return start_meetings(call, fcinfo, "max");
}

PG_FUNCTION_INFO_V1(roadknn_ann_sum);
Datum roadknn_ann_sum(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_sum};
  return call_rows(fcinfo, &function);
}

PG_FUNCTION_INFO_V1(roadknn_ann_max);
Datum roadknn_ann_max(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_max};
  return call_rows(fcinfo, &function);
}

static bool start_center(Call* call, FunctionCallInfo fcinfo) {
  RkGroup group = group_argument(call, fcinfo, text_argument(call, fcinfo, "aggregate", "sum"));
  check_naming_keys(call, rk_center_open(&call->query, &group, call->cursor));
  warn_of_cut_off(call, &group);
  return true;
}

PG_FUNCTION_INFO_V1(roadknn_ann_center);
Datum roadknn_ann_center(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_center};
  return call_rows(fcinfo, &function);
}
