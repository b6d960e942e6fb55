/* idsj, the incremental distance semi-join. */
#include "pg/functions/locations.h"

static bool is_once_per_origin(const char* side) {
  if (strcmp(side, "poi") != 0 && strcmp(side, "origin") != 0)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown once_per \"%s\"", side),
            errhint("It is 'poi', for each POI with its nearest origin, or 'origin', for each "
                    "origin with its nearest POI."));
  return strcmp(side, "origin") == 0;
}

static bool start_idsj(Call* call, FunctionCallInfo fcinfo) {
  bool once_per_origin = is_once_per_origin(text_argument(call, fcinfo, "once_per", "poi"));
  RkPoiIndex* origins = locations_argument(call, fcinfo, 2, PLACES_ORIGINS, "origin");
  CORE(rk_idsj_open(&call->query, origins, once_per_origin, call->cursor));
  return true;
}

PG_FUNCTION_INFO_V1(roadknn_idsj);
Datum roadknn_idsj(PG_FUNCTION_ARGS) {
  static const Function function = {.start = start_idsj};
  return call_rows(fcinfo, &function);
}
