/* network_matrix. */
#include "pg/functions/origins.h"

#include "pg/functions/locations.h"

static bool start_matrix(Call* call, FunctionCallInfo fcinfo) {
  int lengths = given_argument(call, fcinfo, "with_lengths");
  bool with_lengths = lengths != NO_ARGUMENT && PG_GETARG_BOOL(lengths);
  int at = argument_position(&call->function->arguments, "targets");
  RkPoiIndex* targets = locations_argument(call, fcinfo, at, PLACES_ORIGINS, "target");
  uint64 origin_count = read_origins(call, fcinfo, BATCH_BY_ID);
  CORE(rk_matrix_open(&call->query, targets, origin_count, with_lengths, call->cursor));
  return feed_origins(call);
}

PG_FUNCTION_INFO_V1(roadknn_matrix_rows);
Datum roadknn_matrix_rows(PG_FUNCTION_ARGS) {
  static const Function function = {
      .start = start_matrix, .more = feed_origins, .finish = finish_origins};
  return call_rows(fcinfo, &function);
}
