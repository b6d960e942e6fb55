/* knn_join. */
#include "pg/functions/origins.h"

static bool start_join(Call* call, FunctionCallInfo fcinfo) {
  uint64 origin_count = read_origins(call, fcinfo, BATCH_BY_AREA);
  CORE(rk_join_open(&call->query, origin_count, call->cursor));
  return feed_origins(call);
}

PG_FUNCTION_INFO_V1(roadknn_join_rows);
Datum roadknn_join_rows(PG_FUNCTION_ARGS) {
  static const Function function = {
      .start = start_join, .more = feed_origins, .finish = finish_origins};
  return call_rows(fcinfo, &function);
}
