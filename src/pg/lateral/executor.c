#include "pg/lateral/lateral.h"

#include "executor/executor.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/ruleutils.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

#include "pg/functions/knn.h"

#define FUNCTION_COLUMNS 3

/* The planner may be wrong, so its estimate counts for no more than this many times the calls so
 * far. */
#define TRUSTED_AHEAD 20

typedef struct LateralScan {
  CustomScanState node;
  SetExprState* call;
  ReturnSetInfo result;
  List* varying; /* the positions of the arguments that are not constants */

  int columns[FUNCTION_COLUMNS]; /* where each of the node's columns is in the function's row */
  int column_count;

  Neighbours found;
  bool has_called; /* with the present parameters */
  size_t returned;
  int64 calls, expected_calls;
} LateralScan;

static FuncExpr* call_of(const CustomScanState* node) {
  return linitial_node(FuncExpr, ((const CustomScan*)node->ss.ps.plan)->custom_exprs);
}

/* As a Function Scan does it, which includes checking the right to execute the function. */
static void prepare_call(LateralScan* scan) {
  PlanState* state = &scan->node.ss.ps;
  FuncExpr* call = call_of(&scan->node);
  scan->call = ExecInitTableFunctionResult((Expr*)call, state->ps_ExprContext, state);
  scan->result = (ReturnSetInfo){T_ReturnSetInfo, state->ps_ExprContext,
                                 get_expr_result_tupdesc((Node*)call, false),
                                 SFRM_Materialize | SFRM_Materialize_Preferred};
  init_neighbours(&scan->found);

  FunctionCallInfo fcinfo = scan->call->fcinfo;
  fcinfo->context = (Node*)&scan->found;
  fcinfo->resultinfo = (Node*)&scan->result;
  ListCell* cell;
  foreach (cell, call->args) {
    int position = foreach_current_index(cell);
    const Const* constant = lfirst(cell);
    if (IsA(constant, Const))
      fcinfo->args[position] = (NullableDatum){constant->constvalue, constant->constisnull};
    else
      scan->varying = lappend_int(scan->varying, position);
  }
}

static void begin_scan(CustomScanState* node, EState* estate, int flags) {
  LateralScan* scan = (LateralScan*)node;
  prepare_call(scan);
  scan->expected_calls = linitial_int(((const CustomScan*)node->ss.ps.plan)->custom_private);
  ListCell* cell;
  foreach (cell, ((const CustomScan*)node->ss.ps.plan)->custom_scan_tlist) {
    const Var* column = castNode(Var, lfirst_node(TargetEntry, cell)->expr);
    scan->columns[scan->column_count++] = column->varattno - 1;
  }
  memset(node->ss.ss_ScanTupleSlot->tts_isnull, false, scan->column_count);
}

static pg_noinline void call_function(LateralScan* scan) {
  ExprContext* context = scan->node.ss.ps.ps_ExprContext;
  MemoryContext outer = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
  FunctionCallInfo fcinfo = scan->call->fcinfo;
  ListCell* cell;
  foreach (cell, scan->varying) {
    NullableDatum* argument = &fcinfo->args[lfirst_int(cell)];
    argument->value =
        ExecEvalExpr(list_nth(scan->call->args, lfirst_int(cell)), context, &argument->isnull);
  }

  PgStat_FunctionCallUsage usage;
  pgstat_init_function_usage(fcinfo, &usage);
  scan->found.count = 0;
  scan->calls++;
  scan->found.more_to_come =
      Min(Max(scan->expected_calls - scan->calls, 0), TRUSTED_AHEAD * scan->calls);
  FunctionCallInvoke(fcinfo);
  pgstat_end_function_usage(&usage, true);
  scan->has_called = true;
  MemoryContextSwitchTo(outer);
}

/* NULL after the last. */
static inline TupleTableSlot* next_row(LateralScan* scan) {
  if (!scan->has_called) call_function(scan);
  if (scan->returned == scan->found.count) return NULL;
  const RkNeighbour* next = &scan->found.all[scan->returned++];
  const Datum values[FUNCTION_COLUMNS] = {Int32GetDatum((int32)scan->returned),
                                          Int64GetDatum(next->id), Float8GetDatum(next->cost)};

  TupleTableSlot* row = ExecClearTuple(scan->node.ss.ss_ScanTupleSlot);
  for (int i = 0; i < scan->column_count; i++) row->tts_values[i] = values[scan->columns[i]];
  return ExecStoreVirtualTuple(row);
}

/* ExecScan() would not do: in a recheck, it takes a scan without a table for a foreign join. */
static TupleTableSlot* run_scan(CustomScanState* node) {
  PlanState* state = &node->ss.ps;
  ExprContext* context = state->ps_ExprContext;
  for (;;) {
    if (!context->ecxt_per_tuple_memory->isReset) ResetExprContext(context);
    TupleTableSlot* row = next_row((LateralScan*)node);
    if (row == NULL) return NULL;
    context->ecxt_scantuple = row;
    if (ExecQual(state->qual, context))
      return state->ps_ProjInfo != NULL ? ExecProject(state->ps_ProjInfo) : row;
    InstrCountFiltered1(node, 1);
    CHECK_FOR_INTERRUPTS();
  }
}

static void rescan(CustomScanState* node) {
  LateralScan* scan = (LateralScan*)node;
  if (node->ss.ps.chgParam != NULL) scan->has_called = false;
  scan->returned = 0;
}

static void end_scan(CustomScanState* node) {}

static void explain_call(CustomScanState* node, List* ancestors, ExplainState* explain) {
  if (!explain->verbose) return;
  List* context = set_deparse_context_plan(explain->deparse_cxt, node->ss.ps.plan, ancestors);
  ExplainPropertyText("Function Call",
                      deparse_expression((Node*)call_of(node), context, true, false), explain);
}

static const CustomExecMethods executor_methods = {.CustomName = LATERAL_SCAN_NAME,
                                                   .BeginCustomScan = begin_scan,
                                                   .ExecCustomScan = run_scan,
                                                   .EndCustomScan = end_scan,
                                                   .ReScanCustomScan = rescan,
                                                   .ExplainCustomScan = explain_call};

static Node* create_state(CustomScan* plan) {
  LateralScan* scan = (LateralScan*)newNode(sizeof *scan, T_CustomScanState);
  scan->node.methods = &executor_methods;
  return (Node*)scan;
}

const CustomScanMethods lateral_plan_methods = {.CustomName = LATERAL_SCAN_NAME,
                                                .CreateCustomScanState = create_state};
