/* knn_network, roadknn_snap and roadknn_last_search. */
#include "pg/functions/knn.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "pg/functions/locations.h"

static bool start_knn(Call* call, FunctionCallInfo fcinfo) {
  if (*call->cursor == NULL) CORE(rk_knn_open(&call->query, call->cursor));
  if (is_collected(fcinfo)) call->query.more_to_come = ((Neighbours*)fcinfo->context)->more_to_come;
  RkPosition* entrances;
  size_t count = entrances_argument(call, fcinfo, 2, "origin", &entrances);
  if (count > 0) CORE(rk_knn_start(*call->cursor, &call->query, entrances, count));
  return count > 0;
}

void init_neighbours(Neighbours* neighbours) {
  *neighbours = (Neighbours){{T_ExtensibleNode, "roadknn neighbours"}, .capacity = 64};
  neighbours->all = palloc(neighbours->capacity * sizeof(RkNeighbour));
}

static void collect_neighbours(Call* call, Node* context) {
  Neighbours* found = (Neighbours*)context;
  for (;;) {
    CHECK_FOR_INTERRUPTS();
    size_t count;
    CORE(rk_knn_read(*call->cursor, found->all + found->count, found->capacity - found->count,
                     &count));
    found->count += count;
    if (found->count < found->capacity) return;
    found->all = repalloc_huge(found->all, 2 * found->capacity * sizeof(RkNeighbour));
    found->capacity *= 2;
  }
}

PG_FUNCTION_INFO_V1(roadknn_knn_network);
Datum roadknn_knn_network(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_knn, .collect = collect_neighbours};
  return call_rows(fcinfo, &function);
}

static bool start_snap(Call* call, FunctionCallInfo fcinfo) {
  RkPlace place = {RK_AT_POINT};
  if (!point_argument(call, fcinfo, 1, &place)) return false;
  bool found;
  CORE(rk_snap_open(call->query.network, &place, &found, call->cursor));
  if (!found) report_unlocated_place(call, &place, PLACES_ORIGINS, "point", NULL, 1);
  return found;
}

PG_FUNCTION_INFO_V1(roadknn_snap);
Datum roadknn_snap(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_snap};
  return call_rows(fcinfo, &function);
}

PG_FUNCTION_INFO_V1(roadknn_last_search);
Datum roadknn_last_search(PG_FUNCTION_ARGS) {
  RkSearchReport report = rk_last_search();
  if (report.algorithm == NULL) PG_RETURN_NULL();
  TupleDesc columns;
  get_call_result_type(fcinfo, NULL, &columns);
  Datum values[] = {CStringGetTextDatum(report.algorithm), UInt64GetDatum(report.settled),
                    UInt64GetDatum(report.queue_operations), UInt64GetDatum(report.queue_peak)};
  bool nulls[lengthof(values)] = {false};
  return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}
