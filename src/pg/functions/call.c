#include "pg/functions/call.h"

#include <math.h>

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

static bool is_constant(const FuncExpr* call, int position) {
  return position == NO_ARGUMENT ||
         (position < list_length(call->args) && IsA(list_nth(call->args, position), Const));
}

/* Usually only the origin changes from row to row. The other arguments are then read only once. */
static bool has_constant_options(const FunctionState* function, const Node* expression) {
  if (expression == NULL || !IsA(expression, FuncExpr)) return false;
  const FuncExpr* call = (const FuncExpr*)expression;
  const int positions[] = {function->at.network,  function->at.pois,      function->at.k,
                           function->at.max_cost, function->at.direction, function->at.among,
                           function->at.algorithm};
  for (size_t i = 0; i < lengthof(positions); i++)
    if (!is_constant(call, positions[i])) return false;

  /* An array of ids is unpacked into memory that lasts for one row. */
  return function->at.among == NO_ARGUMENT ||
         list_nth_node(Const, call->args, function->at.among)->constisnull;
}

static FunctionState* new_function_state(FunctionCallInfo fcinfo, const Function* steps) {
  MemoryContext outer = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
  FunctionState* function = palloc0(sizeof *function);
  function->steps = steps;
  function->arguments = argument_names_of(fcinfo->flinfo->fn_oid);
  function->arguments.count = Min(function->arguments.count, PG_NARGS());
  function->locations = palloc0(PG_NARGS() * sizeof(LocationArgument));

  const ArgumentNames* names = &function->arguments;
  function->at.network = argument_position(names, "network");
  function->at.pois = argument_position(names, "pois");
  function->at.k = argument_position(names, "k");
  function->at.max_cost = argument_position(names, "max_cost");
  function->at.direction = argument_position(names, "direction");
  function->at.among = argument_position(names, "among");
  function->at.algorithm = argument_position(names, "algorithm");

  function->has_constant_options = has_constant_options(function, fcinfo->flinfo->fn_expr);
  function->scratch =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn call", ALLOCSET_DEFAULT_SIZES);
  MemoryContextSwitchTo(outer);
  return function;
}

static Call* call_of(FunctionCallInfo fcinfo, const Function* steps) {
  FmgrInfo* info = fcinfo->flinfo;
  if (likely(info->fn_extra != NULL)) return info->fn_extra;
  Call* call = search_create(info->fn_mcxt);
  call->function = new_function_state(fcinfo, steps);
  return info->fn_extra = call;
}

/* Arguments */

static bool is_given(FunctionCallInfo fcinfo, int position) {
  return position != NO_ARGUMENT && !PG_ARGISNULL(position);
}

int given_argument(const Call* call, FunctionCallInfo fcinfo, const char* name) {
  int position = argument_position(&call->function->arguments, name);
  return is_given(fcinfo, position) ? position : NO_ARGUMENT;
}

const char* text_argument(const Call* call, FunctionCallInfo fcinfo, const char* name,
                          const char* otherwise) {
  int position = given_argument(call, fcinfo, name);
  return position != NO_ARGUMENT ? text_to_cstring(PG_GETARG_TEXT_PP(position)) : otherwise;
}

static bool text_is(const text* value, const char* string) {
  size_t length = VARSIZE_ANY_EXHDR(value);
  return string != NULL && strncmp(VARDATA_ANY(value), string, length) == 0 &&
         string[length] == '\0';
}

static text* source_argument(FunctionCallInfo fcinfo, int position, const char* name) {
  if (!is_given(fcinfo, position))
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s must not be NULL", name));
  return PG_GETARG_TEXT_PP(position);
}

static void bind_sources(Call* call, FunctionCallInfo fcinfo) {
  const FunctionState* function = call->function;
  const text* network = source_argument(fcinfo, function->at.network, "network");
  if (unlikely(!text_is(network, call->network_name)))
    search_set_network(call, text_to_cstring(network));

  if (function->at.pois == NO_ARGUMENT) return;
  const text* pois = source_argument(fcinfo, function->at.pois, "pois");
  if (unlikely(!text_is(pois, call->pois_name))) search_set_pois(call, text_to_cstring(pois));
}

static bool is_inbound(const text* direction) {
  if (likely(text_is(direction, "outbound"))) return false;
  if (text_is(direction, "inbound")) return true;
  ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
          errmsg("unknown direction \"%s\"", text_to_cstring(direction)),
          errhint("It is 'outbound', from the origin, or 'inbound', to the origin."));
}

static void bind_method(Call* call, FunctionCallInfo fcinfo) {
  const FunctionState* function = call->function;
  bool inbound = is_given(fcinfo, function->at.direction) &&
                 is_inbound(PG_GETARG_TEXT_PP(function->at.direction));
  const text* algorithm = is_given(fcinfo, function->at.algorithm)
                              ? PG_GETARG_TEXT_PP(function->at.algorithm)
                              : cstring_to_text("auto");
  if (likely(inbound == call->query.inbound && text_is(algorithm, call->algorithm))) return;
  search_set_method(call, inbound, text_to_cstring(algorithm));
}

static void bind_limits(RkQuery* query, const FunctionState* function, FunctionCallInfo fcinfo) {
  query->k = is_given(fcinfo, function->at.k) ? PG_GETARG_INT32(function->at.k) : -1;
  if (is_given(fcinfo, function->at.k) && query->k < 0)
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("k must not be negative, but is %d", query->k),
            errhint("For all rows, pass k => NULL."));

  query->max_cost =
      is_given(fcinfo, function->at.max_cost) ? PG_GETARG_FLOAT8(function->at.max_cost) : INFINITY;
  if (isnan(query->max_cost))
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("max_cost must not be NaN"));

  query->among = NULL;
  if (!is_given(fcinfo, function->at.among)) return;
  /* PostgreSQL does not store an array's NULL elements, so its data is just the ids. */
  ArrayType* among = PG_GETARG_ARRAYTYPE_P(function->at.among);
  query->among = (const int64*)ARR_DATA_PTR(among);
  query->among_count = (ARR_SIZE(among) - ARR_DATA_OFFSET(among)) / sizeof(int64);
}

/* Running */

static bool start(Call* call, FunctionCallInfo fcinfo) {
  if (!call->function->ended_cleanly) search_forget_sources(call);
  call->function->ended_cleanly = false;
  MemoryContext outer = MemoryContextSwitchTo(call->function->scratch);
  if (!call->function->has_constant_options || call->network_name == NULL) {
    bind_limits(&call->query, call->function, fcinfo);
    bind_method(call, fcinfo);
    bind_sources(call, fcinfo);
  }
  bool has_rows = call->function->steps->start(call, fcinfo);
  MemoryContextSwitchTo(outer);
  if (!call->function->scratch->isReset) MemoryContextReset(call->function->scratch);
  return has_rows;
}

static bool next_row(Call* call, RkValue* row) {
  bool found;
  do CORE(rk_next(*call->cursor, row, &found));
  while (!found && call->function->steps->more != NULL && call->function->steps->more(call));
  return found;
}

static void finish(Datum argument) {
  Call* call = (Call*)DatumGetPointer(argument);
  if (call->function->steps->finish != NULL) call->function->steps->finish(call);
  call->function->streaming_to = NULL;
  call->function->ended_cleanly = true;
}

/* The executor stores the rows of a function in FROM. Doing that here saves it a copy of each. */
static void materialize(Call* call, ReturnSetInfo* result) {
  MemoryContext outer = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
  Tuplestorestate* store =
      tuplestore_begin_heap((result->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
  result->returnMode = SFRM_Materialize;
  result->setResult = store;

  MemoryContextSwitchTo(call->function->scratch);
  RkValue row[RK_MOST_COLUMNS];
  while (next_row(call, row)) {
    tuplestore_puttuple(store, form_row(&call->function->former, row));
    if (!call->function->scratch->isReset) MemoryContextReset(call->function->scratch);
    CHECK_FOR_INTERRUPTS();
  }
  MemoryContextSwitchTo(outer);
}

static Datum stream(Call* call, FunctionCallInfo fcinfo, ReturnSetInfo* result) {
  RkValue row[RK_MOST_COLUMNS];
  if (!next_row(call, row)) {
    UnregisterExprContextCallback(call->function->streaming_to, finish, PointerGetDatum(call));
    finish(PointerGetDatum(call));
    result->isDone = ExprEndResult;
    PG_RETURN_NULL();
  }
  result->isDone = ExprMultipleResult;
  return HeapTupleGetDatum(form_row(&call->function->former, row));
}

static void find_columns(Call* call, FunctionCallInfo fcinfo, const ReturnSetInfo* result) {
  MemoryContext outer = MemoryContextSwitchTo(call->context);
  TupleDesc columns = result->expectedDesc;
  if (columns == NULL && get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
    elog(ERROR, "return type must be a row type");
  if ((result->allowedModes & SFRM_Materialize_Preferred) == 0)
    columns = BlessTupleDesc(CreateTupleDescCopy(columns));
  init_row_former(&call->function->former, columns);
  MemoryContextSwitchTo(outer);
}

Datum call_rows(FunctionCallInfo fcinfo, const Function* function) {
  ReturnSetInfo* result = (ReturnSetInfo*)fcinfo->resultinfo;
  if (result == NULL || !IsA(result, ReturnSetInfo))
    ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
            errmsg("set-valued function called in context that cannot accept a set"));
  Call* call = call_of(fcinfo, function);
  if (call->function->streaming_to != NULL) return stream(call, fcinfo, result);
  if (unlikely(call->function->former.columns == NULL)) find_columns(call, fcinfo, result);

  if (!start(call, fcinfo)) {
    result->isDone = ExprEndResult;
  } else if (is_collected(fcinfo)) {
    function->collect(call, fcinfo->context);
  } else if ((result->allowedModes & SFRM_Materialize_Preferred) != 0) {
    materialize(call, result);
  } else {
    call->function->streaming_to = result->econtext;
    RegisterExprContextCallback(call->function->streaming_to, finish, PointerGetDatum(call));
    return stream(call, fcinfo, result);
  }
  finish(PointerGetDatum(call));
  PG_RETURN_NULL();
}

Datum call_value(FunctionCallInfo fcinfo, const Function* function) {
  Call* call = call_of(fcinfo, function);
  uint64 number = statement_refresh(call->statement);
  if (number != call->function->statement_number) search_forget_sources(call);
  call->function->statement_number = number;

  RkValue row[RK_MOST_COLUMNS];
  fcinfo->isnull = !start(call, fcinfo) || !next_row(call, row) || row[0].is_null;
  Datum value = fcinfo->isnull ? 0 : to_datum(&row[0], get_fn_expr_rettype(fcinfo->flinfo));
  finish(PointerGetDatum(call));
  return value;
}
