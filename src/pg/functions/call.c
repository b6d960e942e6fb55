#include "pg/functions/call.h"

#include <math.h>

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/functions/locations.h"
#include "pg/source/names.h"

char* network_label(const Call* call) {
  if (is_query(call->network_name)) return pstrdup("the network query");
  return psprintf("network \"%s\"", call->network_name);
}

/* As a rule only the origin changes from row to row, and the rest need be looked at only once. */
static bool has_constant_options(const Function* function, const Node* call) {
  if (call == NULL || !IsA(call, FuncExpr)) return false;
  const int places[] = {function->pois,
                        function->k,
                        function->max_cost,
                        function->direction,
                        function->among,
                        function->algorithm,
                        0};
  for (size_t i = 0; i < lengthof(places); i++) {
    const Const* argument = list_nth(((const FuncExpr*)call)->args, places[i]);
    if (!IsA(argument, Const)) return false;
    if (places[i] != 0 && places[i] == function->among && !argument->constisnull)
      return false; /* it is unpacked for each row */
  }
  return true;
}

static Call* call_of(FunctionCallInfo fcinfo, const Function* function) {
  FmgrInfo* info = fcinfo->flinfo;
  if (likely(info->fn_extra != NULL)) return info->fn_extra;

  Call* call = MemoryContextAllocZero(info->fn_mcxt, sizeof *call);
  call->function = function;
  call->has_constant_options = has_constant_options(function, info->fn_expr);
  call->statement = statement_of(info);
  call->context = info->fn_mcxt;
  call->scratch = AllocSetContextCreate(call->context, "roadknn call", ALLOCSET_DEFAULT_SIZES);
  call->network = owned_slot(call->context);
  call->pois = owned_slot(call->context);
  call->cursor = owned_slot(call->context);
  return info->fn_extra = call;
}

/* Arguments */

static bool is_given(FunctionCallInfo fcinfo, int argument) {
  return argument != 0 && argument < PG_NARGS() && !PG_ARGISNULL(argument);
}

static bool text_is(const text* value, const char* string) {
  size_t length = VARSIZE_ANY_EXHDR(value);
  return string != NULL && strncmp(VARDATA_ANY(value), string, length) == 0 &&
         string[length] == '\0';
}

static void forget_text(char** kept) {
  if (*kept != NULL) pfree(*kept);
  *kept = NULL;
}

static void keep_text(Call* call, char** kept, const char* value) {
  forget_text(kept);
  *kept = MemoryContextStrdup(call->context, value);
}

static void forget_sources(Call* call) {
  FREE_OBJECT(call->cursor);
  forget_text(&call->network_name);
  forget_text(&call->pois_name);
}

static text* source_argument(FunctionCallInfo fcinfo, int argument, const char* name) {
  if (PG_ARGISNULL(argument))
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s must not be NULL", name));
  return PG_GETARG_TEXT_PP(argument);
}

static void bind_sources(Call* call, FunctionCallInfo fcinfo) {
  const text* network = source_argument(fcinfo, 0, "network");
  if (unlikely(!text_is(network, call->network_name))) {
    forget_sources(call);
    const char* name = text_to_cstring(network);
    statement_network(call->statement, name, call->network);
    call->query.network = *call->network;
    call->network_info = rk_network_info(*call->network);
    keep_text(call, &call->network_name, name);
  }

  if (call->function->pois == 0) return;
  const text* pois = source_argument(fcinfo, call->function->pois, "pois");
  if (unlikely(!text_is(pois, call->pois_name))) {
    FREE_OBJECT(call->cursor);
    const char* name = text_to_cstring(pois);
    statement_poi_index(call->statement, call->network_name, name, NULL, call->pois);
    call->query.pois = *call->pois;
    check_places(call, *call->pois, PLACES_POIS, "POI");
    keep_text(call, &call->pois_name, name);
  }
}

static bool is_inbound(const text* direction) {
  if (likely(text_is(direction, "outbound"))) return false;
  if (text_is(direction, "inbound")) return true;
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("unknown direction \"%s\"", text_to_cstring(direction)),
          errhint("It is 'outbound', from the origin, or 'inbound', to the origin."));
}

static void bind_method(Call* call, FunctionCallInfo fcinfo) {
  const Function* function = call->function;
  bool inbound =
      is_given(fcinfo, function->direction) && is_inbound(PG_GETARG_TEXT_PP(function->direction));
  const text* algorithm = is_given(fcinfo, function->algorithm)
                              ? PG_GETARG_TEXT_PP(function->algorithm)
                              : cstring_to_text("auto");
  if (likely(inbound == call->query.inbound && text_is(algorithm, call->algorithm))) return;
  FREE_OBJECT(call->cursor);
  keep_text(call, &call->algorithm, text_to_cstring(algorithm));
  call->query.algorithm = call->algorithm;
  call->query.inbound = inbound;
}

static void bind_limits(RkQuery* query, const Function* function, FunctionCallInfo fcinfo) {
  query->k = is_given(fcinfo, function->k) ? PG_GETARG_INT32(function->k) : -1;
  if (is_given(fcinfo, function->k) && query->k < 0)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("k must not be negative, but is %d", query->k),
            errhint("For all rows, pass k => NULL."));

  query->max_cost =
      is_given(fcinfo, function->max_cost) ? PG_GETARG_FLOAT8(function->max_cost) : INFINITY;
  if (isnan(query->max_cost))
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("max_cost must not be NaN"));

  query->among = NULL;
  if (!is_given(fcinfo, function->among)) return;
  /* NULL elements take no room, so the data is just the ids. */
  ArrayType* among = PG_GETARG_ARRAYTYPE_P(function->among);
  query->among = (const int64*)ARR_DATA_PTR(among);
  query->among_count = (ARR_SIZE(among) - ARR_DATA_OFFSET(among)) / sizeof(int64);
}

/* Running */

static bool start(Call* call, FunctionCallInfo fcinfo) {
  if (!call->is_whole) forget_sources(call);
  call->is_whole = false;
  MemoryContext outer = MemoryContextSwitchTo(call->scratch);
  if (!call->has_constant_options || call->network_name == NULL) {
    bind_limits(&call->query, call->function, fcinfo);
    bind_method(call, fcinfo);
    bind_sources(call, fcinfo);
  }
  bool has_rows = call->function->start(call, fcinfo);
  MemoryContextSwitchTo(outer);
  if (!call->scratch->isReset) MemoryContextReset(call->scratch);
  return has_rows;
}

static bool next_row(Call* call, RkValue* row) {
  bool found;
  do CORE(rk_next(*call->cursor, row, &found));
  while (!found && call->function->more != NULL && call->function->more(call));
  return found;
}

static void finish(Datum argument) {
  Call* call = (Call*)DatumGetPointer(argument);
  if (call->function->finish != NULL) call->function->finish(call);
  call->streaming_to = NULL;
  call->is_whole = true;
}

/* In FROM, the executor would store the rows anyway, and doing it here saves it forming each twice.
 */
static void materialize(Call* call, ReturnSetInfo* result) {
  MemoryContext outer = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
  Tuplestorestate* store =
      tuplestore_begin_heap((result->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  result->returnMode = SFRM_Materialize;
  result->setResult = store;

  MemoryContextSwitchTo(call->scratch);
  RkValue row[RK_MOST_COLUMNS];
  while (next_row(call, row)) {
    tuplestore_puttuple(store, form_row(&call->former, row));
    if (!call->scratch->isReset) MemoryContextReset(call->scratch);
    CHECK_FOR_INTERRUPTS();
  }
  MemoryContextSwitchTo(outer);
}

static Datum stream(Call* call, FunctionCallInfo fcinfo, ReturnSetInfo* result) {
  RkValue row[RK_MOST_COLUMNS];
  if (!next_row(call, row)) {
    UnregisterExprContextCallback(call->streaming_to, finish, PointerGetDatum(call));
    finish(PointerGetDatum(call));
    result->isDone = ExprEndResult;
    PG_RETURN_NULL();
  }
  result->isDone = ExprMultipleResult;
  return HeapTupleGetDatum(form_row(&call->former, row));
}

static void find_columns(Call* call, FunctionCallInfo fcinfo, const ReturnSetInfo* result) {
  MemoryContext outer = MemoryContextSwitchTo(call->context);
  TupleDesc columns = result->expectedDesc;
  if (columns == NULL && get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
    elog(ERROR, "return type must be a row type");
  if ((result->allowedModes & SFRM_Materialize_Preferred) == 0)
    columns = BlessTupleDesc(CreateTupleDescCopy(columns));
  init_row_former(&call->former, columns);
  MemoryContextSwitchTo(outer);
}

Datum call_rows(FunctionCallInfo fcinfo, const Function* function) {
  ReturnSetInfo* result = (ReturnSetInfo*)fcinfo->resultinfo;
  if (result == NULL || !IsA(result, ReturnSetInfo))
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("set-valued function called in context that cannot accept a set"));
  Call* call = call_of(fcinfo, function);
  if (call->streaming_to != NULL) return stream(call, fcinfo, result);
  if (unlikely(call->former.columns == NULL)) find_columns(call, fcinfo, result);

  if (!start(call, fcinfo)) {
    result->isDone = ExprEndResult;
  } else if ((result->allowedModes & SFRM_Materialize_Preferred) != 0) {
    materialize(call, result);
  } else {
    call->streaming_to = result->econtext;
    RegisterExprContextCallback(call->streaming_to, finish, PointerGetDatum(call));
    return stream(call, fcinfo, result);
  }
  finish(PointerGetDatum(call));
  PG_RETURN_NULL();
}

Datum call_value(FunctionCallInfo fcinfo, const Function* function) {
  Call* call = call_of(fcinfo, function);
  uint64 number = statement_refresh(call->statement);
  if (number != call->statement_number) forget_sources(call);
  call->statement_number = number;

  RkValue row[RK_MOST_COLUMNS];
  fcinfo->isnull = !start(call, fcinfo) || !next_row(call, row) || row[0].is_null;
  Datum value = fcinfo->isnull ? 0 : to_datum(&row[0], get_fn_expr_rettype(fcinfo->flinfo));
  finish(PointerGetDatum(call));
  return value;
}
