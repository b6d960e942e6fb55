/* knn_catchments. */
#include "pg/functions/call.h"

static bool start_catchments(Call* call, FunctionCallInfo fcinfo) {
  CORE(rk_catchments_open(&call->query, call->cursor));
  return true;
}

PG_FUNCTION_INFO_V1(roadknn_knn_catchments);
Datum roadknn_knn_catchments(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_catchments};
  return call_rows(fcinfo, &function);
}
