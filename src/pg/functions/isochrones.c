/* network_isochrones. */
#include "pg/functions/origins.h"

#include <math.h>

#include "utils/array.h"

#include "pg/support/postgis.h"

#define DEFAULT_WIDTH 50
#define MOST_LIMITS 10000

static const double* limits_argument(const Call* call, FunctionCallInfo fcinfo, int* count) {
  *count = 0;
  int at = given_argument(call, fcinfo, "max_costs");
  if (at == NO_ARGUMENT) return NULL;
  ArrayType* array = PG_GETARG_ARRAYTYPE_P(at);
  *count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
  if (*count > MOST_LIMITS)
    ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("more than the limit of %d elements in max_costs", MOST_LIMITS));
  if (array_contains_nulls(array))
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("max_costs must not contain NULL"),
            errhint("For all that can be reached, give 'Infinity'."));

  const double* limits = (const double*)ARR_DATA_PTR(array);
  for (int i = 0; i < *count; i++)
    if (isnan(limits[i]))
      ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
              errmsg("max_costs must not contain NaN"));
  return limits;
}

static bool start_isochrones(Call* call, FunctionCallInfo fcinfo) {
  require_known_stored_form();
  int count;
  const double* limits = limits_argument(call, fcinfo, &count);
  int at = given_argument(call, fcinfo, "width");
  double width = at != NO_ARGUMENT ? PG_GETARG_FLOAT8(at) : DEFAULT_WIDTH;
  CORE(rk_isochrones_open(&call->query, limits, count, width, call->cursor));
  read_origins(call, fcinfo, BATCH_BY_ID);
  return feed_origins(call);
}

PG_FUNCTION_INFO_V1(roadknn_isochrone_rows);
Datum roadknn_isochrone_rows(PG_FUNCTION_ARGS) {
  static const Function function = {
      .start = start_isochrones, .more = feed_origins, .finish = finish_origins};
  return call_rows(fcinfo, &function);
}
