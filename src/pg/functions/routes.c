/* knn_paths, network_paths, network_cost and network_length. */
#include "pg/functions/locations.h"

static bool start_knn_paths(Call* call, FunctionCallInfo fcinfo) {
  if (*call->cursor == NULL) CORE(rk_knn_paths_open(&call->query, call->cursor));
  RkPosition* entrances;
  size_t count = entrances_argument(call, fcinfo, 2, "origin", &entrances);
  if (count > 0) CORE(rk_knn_paths_start(*call->cursor, &call->query, entrances, count));
  return count > 0;
}

PG_FUNCTION_INFO_V1(roadknn_knn_paths);
Datum roadknn_knn_paths(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_knn_paths};
  return call_rows(fcinfo, &function);
}

static bool start_network_paths(Call* call, FunctionCallInfo fcinfo) {
  RkPosition origin;
  if (!position_argument(call, fcinfo, 1, "origin", &origin)) return false;
  RkPoiIndex* targets = locations_argument(call, fcinfo, 2, PLACES_ORIGINS, "target");
  CORE(rk_network_paths_open(&call->query, origin, targets, call->cursor));
  return true;
}

PG_FUNCTION_INFO_V1(roadknn_network_paths);
Datum roadknn_network_paths(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_network_paths};
  return call_rows(fcinfo, &function);
}

static bool start_trip(Call* call, FunctionCallInfo fcinfo,
                       bool (*open)(const RkQuery*, RkCursor**)) {
  RkPosition *origin, *target;
  size_t origin_count = entrances_argument(call, fcinfo, 1, "origin", &origin);
  size_t target_count = entrances_argument(call, fcinfo, 2, "target", &target);
  if (origin_count == 0 || target_count == 0) return false;
  if (*call->cursor == NULL) CORE(open(&call->query, call->cursor));
  CORE(rk_cost_start(*call->cursor, origin, origin_count, target, target_count));
  return true;
}

static bool start_cost(Call* call, FunctionCallInfo fcinfo) {
  return start_trip(call, fcinfo, rk_cost_open);
}

PG_FUNCTION_INFO_V1(roadknn_network_cost);
Datum roadknn_network_cost(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_cost};
  return call_value(fcinfo, &function);
}

static bool start_length(Call* call, FunctionCallInfo fcinfo) {
  return start_trip(call, fcinfo, rk_length_open);
}

PG_FUNCTION_INFO_V1(roadknn_network_length);
Datum roadknn_network_length(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_length};
  return call_value(fcinfo, &function);
}
