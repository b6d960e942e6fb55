/* knn_join: one cursor, started for origin after origin. */
#include "pg/functions/batch.h"
#include "pg/functions/locations.h"

static bool start_next_origin(Call* call) {
  const Origin* rows;
  size_t count = batch_next(call->state, &rows);
  if (count == 0) return false;

  RkPosition one;
  RkPosition* entrances = count > 1 ? palloc(count * sizeof one) : &one;
  size_t found = 0;
  for (size_t i = 0; i < count; i++)
    found += locate_origin(call, &rows[i].place, "origin", &rows[i].id, &entrances[found]) ? 1 : 0;
  CORE(rk_join_start(*call->cursor, rows->id, entrances, found));
  if (count > 1) pfree(entrances);
  return true;
}

static bool start_join(Call* call, FunctionCallInfo fcinfo) {
  call->state = batch_begin(call->context);
  read_locations(call, fcinfo, 2, "origin", batch_add, call->state);
  CORE(rk_join_open(&call->query, batch_size(call->state), call->cursor));
  return start_next_origin(call);
}

static void finish_join(Call* call) { batch_end(call->state); }

PG_FUNCTION_INFO_V1(roadknn_join_rows);
Datum roadknn_join_rows(PG_FUNCTION_ARGS) {
  static const Function function = {
      .start = start_join, .more = start_next_origin, .finish = finish_join};
  return call_rows(fcinfo, &function);
}
