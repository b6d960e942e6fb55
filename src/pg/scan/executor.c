#include "pg/scan/executor.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/source/fields.h"
#include "pg/support/postgis.h"

/* The search and network_cost may add up a route in different orders, and so round differently. */
#define ROUNDING 1e-11

/* What the conditions that do not need the cost say of a row. */
typedef enum Verdict { PASSES, FILTERED, HIDDEN, MISSING } Verdict;

/* A LATERAL join meets the same rows again and again, so it remembers their verdicts. */
typedef struct KnownRow {
  int64 id;
  uint8 verdict;
  char status;
} KnownRow;

#define SH_PREFIX known_rows
#define SH_ELEMENT_TYPE KnownRow
#define SH_KEY_TYPE int64
#define SH_KEY id
#define SH_HASH_KEY(table, id) murmurhash32((uint32)((id) ^ (id) >> 32))
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static ExprContext* context_of(const NearestScan* scan) {
  return scan->custom.ss.ps.ps_ExprContext;
}
static TupleTableSlot* slot_of(const NearestScan* scan) { return scan->custom.ss.ss_ScanTupleSlot; }

static NullableDatum evaluate(const NearestScan* scan, ExprState* expression) {
  NullableDatum result;
  result.value = ExecEvalExprSwitchContext(expression, context_of(scan), &result.isnull);
  return result;
}

/* The row in the slot */

/* Hidden rows can decide for which of the others a route is searched. */
static void hide_searches(const NearestScan* scan) {
  if (!scan->shows_work) rk_forget_last_search();
}

/* Policies come first, and the rows that they hide are not counted. */
static Verdict test_row(NearestScan* scan) {
  if (!ExecQual(scan->policies, context_of(scan))) return HIDDEN;
  hide_searches(scan);
  return ExecQual(scan->custom.ss.ps.qual, context_of(scan)) ? PASSES : FILTERED;
}

static bool count_verdict(NearestScan* scan, Verdict verdict) {
  if (verdict == PASSES) scan->passed++;
  if (verdict == FILTERED) {
    scan->filtered++;
    if (scan->shows_work) InstrCountFiltered1(scan, 1);
  }
  return verdict == PASSES;
}

/* Returns whether the row passes the conditions on its cost. */
static bool set_cost(NearestScan* scan, NullableDatum cost) {
  slot_of(scan)->tts_values[scan->cost_column] = cost.value;
  slot_of(scan)->tts_isnull[scan->cost_column] = cost.isnull;
  if (ExecQual(scan->cost_filter, context_of(scan))) return true;
  if (scan->shows_work) InstrCountFiltered2(scan, 1);
  return false;
}

static bool passes_with_computed_cost(NearestScan* scan) {
  return count_verdict(scan, test_row(scan)) && set_cost(scan, evaluate(scan, scan->cost));
}

/* Whether the candidate's cost is this row's own. If not, it is a lower bound, but for ROUNDING. */
static bool has_candidate_cost(const NearestScan* scan) {
  if (scan->computes_costs || !scan->candidate.has_one_place || scan->candidate.cost < 0 ||
      slot_of(scan)->tts_isnull[LOCATION_COLUMN] ||
      scan->candidate.cost >= scan->bound_value * (1 - ROUNDING))
    return false;
  if (!scan->candidates.has_lon_lat) return true;
  MemoryContext outer = MemoryContextSwitchTo(context_of(scan)->ecxt_per_tuple_memory);
  RkShape shape = read_shape(slot_of(scan)->tts_values[LOCATION_COLUMN], scan->search.column_type);
  MemoryContextSwitchTo(outer);
  return shape.kind == RK_POINTS;
}

/* The phases. Each step returns whether it has left a row in the slot that is to be returned. */

static void finish(NearestScan* scan) {
  scan->phase = FINISHED;
  scan->candidate.cost = INFINITY;
}

static void read_rest(NearestScan* scan, Phase phase) {
  scan->phase = phase;
  if (scan->found_count > 0) qsort(scan->found_ids, scan->found_count, sizeof(int64), compare_ids);
  find_all_rows(scan->rows);
}

/* No row without a cost is within a bound. */
static void end_search(NearestScan* scan) {
  finish(scan);
  if (scan->bound == NULL) read_rest(scan, UNREACHED_ROWS);
}

/* False if no cost can be within the bound. In SQL, NaN is above every number. */
static bool evaluate_bound(NearestScan* scan) {
  scan->bound_value = INFINITY;
  if (scan->bound == NULL) return true;
  NullableDatum bound = evaluate(scan, scan->bound);
  if (bound.isnull) return false;
  double value = number_value(bound.value, scan->bound_type);
  if (!isnan(value)) scan->bound_value = value;
  return !(value < 0);
}

static void start(NearestScan* scan) {
  scan->candidate.cost = -INFINITY;
  if (!evaluate_bound(scan)) {
    finish(scan);
    return;
  }
  scan->search.network = evaluate(scan, scan->network);
  scan->search.location = evaluate(scan, scan->location);
  scan->search.max_cost = scan->bound_value * (1 + ROUNDING);

  MemoryContext outer = MemoryContextSwitchTo(context_of(scan)->ecxt_per_tuple_memory);
  bool is_searching =
      start_candidates(&scan->candidates, scan->custom.ss.ps.state->es_query_cxt, &scan->search);
  MemoryContextSwitchTo(outer);

  if (is_searching)
    scan->phase = SEARCHING;
  else if (scan->candidates.is_unusable || scan->search.network.isnull)
    read_rest(scan, SORTING_REST);
  else
    end_search(scan);
}

/* The planner has been wrong about the filter: so few rows pass that sorting them is quicker. */
static bool search_is_wasteful(const NearestScan* scan) {
  return (double)scan->filtered > 1000 + scan->table_rows / 8 && scan->filtered > 50 * scan->passed;
}

static void advance(NearestScan* scan) {
  if (search_is_wasteful(scan)) {
    read_rest(scan, SORTING_REST);
    return;
  }
  scan->candidate = next_candidate(&scan->candidates);
  if (isinf(scan->candidate.cost)) {
    end_search(scan);
    return;
  }
  if (scan->found_count == scan->found_capacity)
    scan->found_ids = repalloc_huge(scan->found_ids, (scan->found_capacity *= 2) * sizeof(int64));
  scan->found_ids[scan->found_count++] = scan->candidate.id;
  scan->has_more_rows = true;
  if (!scan->candidate.has_one_place) find_rows_with_id(scan->rows, scan->candidate.id);
}

static Verdict test_only_row(NearestScan* scan) {
  known_rows_hash* all = scan->candidates.are_numbers ? NULL : scan->known_rows;
  int64 id = scan->candidate.id;
  const KnownRow* known = all != NULL ? known_rows_lookup(all, id) : NULL;
  if (known != NULL && known->verdict != PASSES) return known->verdict;

  Verdict verdict = !fetch_only_row(scan->rows, id) ? MISSING
                    : known != NULL                 ? PASSES
                                                    : test_row(scan);
  bool unused;
  if (all != NULL && known == NULL && all->members * sizeof(KnownRow) < get_hash_memory_limit() / 2)
    known_rows_insert(all, id, &unused)->verdict = verdict;
  return verdict;
}

/*
 * The candidate may have the cost of a hidden row with the same id. Testing this row now would tell
 * a condition with side effects of that, so it waits for its own turn.
 */
static void postpone_row(NearestScan* scan) {
  if (!ExecQual(scan->policies, context_of(scan))) return;
  MemoryContext outer = MemoryContextSwitchTo(context_of(scan)->ecxt_per_tuple_memory);
  double least = quiet_cost(&scan->candidates, &scan->search) * (1 - ROUNDING);
  MemoryContextSwitchTo(outer);
  if (least <= scan->bound_value) put_untested(&scan->waiting, least);
}

/* Rows that are due come out before the next one is tested, as they would after a hidden one. */
static bool search_step(NearestScan* scan) {
  if (!scan->has_more_rows) {
    advance(scan);
    if (!scan->has_more_rows || has_waiting_rows(&scan->waiting)) return false;
  }
  Verdict verdict = MISSING;
  scan->has_more_rows = !scan->candidate.has_one_place && next_row(scan->rows);
  if (scan->candidate.has_one_place)
    verdict = test_only_row(scan);
  else if (scan->has_more_rows && scan->shows_work)
    verdict = test_row(scan);
  else if (scan->has_more_rows)
    postpone_row(scan);
  if (!count_verdict(scan, verdict)) return false;

  bool is_exact = has_candidate_cost(scan);
  if (!set_cost(scan, is_exact ? (NullableDatum){Float8GetDatum(scan->candidate.cost), false}
                               : evaluate(scan, scan->cost)))
    return false;
  if (is_exact && !has_waiting_rows(&scan->waiting)) return true;
  put_waiting(&scan->waiting);
  return false;
}

static bool was_found(const NearestScan* scan) {
  int64 id;
  return scan->found_count > 0 && row_id(scan->rows, &id) &&
         bsearch(&id, scan->found_ids, scan->found_count, sizeof id, compare_ids) != NULL;
}

/* network_cost is called for unreached rows too, so that it says what it would in the plain plan.
 */
static bool rest_step(NearestScan* scan) {
  if (!next_row(scan->rows)) {
    finish(scan);
    return false;
  }
  if (was_found(scan) || !passes_with_computed_cost(scan)) return false;
  if (scan->phase == SORTING_REST) {
    put_waiting(&scan->waiting);
    return false;
  }
  if (!slot_of(scan)->tts_isnull[scan->cost_column])
    elog(ERROR, "the scan in cost order missed a row that has a cost");
  return true;
}

/* No row that is still to be found costs less. */
static double cost_reached(const NearestScan* scan) {
  return scan->computes_costs ? scan->candidate.cost * (1 - ROUNDING) : scan->candidate.cost;
}

static bool next_in_order(NearestScan* scan) {
  for (;;) {
    CHECK_FOR_INTERRUPTS();
    ResetExprContext(context_of(scan));
    bool is_tested;
    if (take_waiting(&scan->waiting, cost_reached(scan), &is_tested)) {
      if (is_tested) return true;
      context_of(scan)->ecxt_scantuple = slot_of(scan);
      if (passes_with_computed_cost(scan)) put_waiting(&scan->waiting);
      continue;
    }
    if (scan->phase == FINISHED) return false;
    if (scan->phase == NOT_STARTED)
      start(scan);
    else if (scan->phase == SEARCHING ? search_step(scan) : rest_step(scan))
      return true;
  }
}

static bool next_rechecked(NearestScan* scan) {
  ResetExprContext(context_of(scan));
  while (next_recheck_row(scan->rows))
    if (passes_with_computed_cost(scan)) return true;
  return false;
}

/* The node's methods */

static TupleTableSlot* run_scan(CustomScanState* node) {
  NearestScan* scan = (NearestScan*)node;
  bool has_row = is_recheck(scan->rows) ? next_rechecked(scan) : next_in_order(scan);
  hide_searches(scan);
  if (!has_row) return ExecClearTuple(slot_of(scan));
  context_of(scan)->ecxt_scantuple = slot_of(scan);
  return node->ss.ps.ps_ProjInfo != NULL ? ExecProject(node->ss.ps.ps_ProjInfo) : slot_of(scan);
}

FuncExpr* cost_call_of(const CustomScanState* node) {
  const CustomScan* plan = (const CustomScan*)node->ss.ps.plan;
  FuncExpr* call =
      copyObject(castNode(FuncExpr, llast_node(TargetEntry, plan->custom_scan_tlist)->expr));
  call->args = plan_expression(node, EXPR_ARGUMENTS);
  return call;
}

static const Var* table_column(const CustomScan* plan, int column) {
  return castNode(Var, list_nth_node(TargetEntry, plan->custom_scan_tlist, column)->expr);
}

static void begin_scan(CustomScanState* node, EState* executor, int flags) {
  NearestScan* scan = (NearestScan*)node;
  PlanState* state = &node->ss.ps;
  const CustomScan* plan = (CustomScan*)state->plan;
  const List* numbers = list_nth(plan->custom_private, PRIVATE_NUMBERS);
  bool inbound = list_nth_int(numbers, NUMBER_INBOUND);
  FuncExpr* call = cost_call_of(node);
  Expr* location = list_nth(call->args, fixed_argument(inbound));
  Expr* bound = plan_expression(node, EXPR_BOUND);

  scan->search = (CandidateSearch){
      .table = RelationGetRelid(node->ss.ss_currentRelation),
      .key = table_column(plan, KEY_COLUMN)->varattno,
      .column = table_column(plan, LOCATION_COLUMN)->varattno,
      .inbound = inbound,
      .location_type = getBaseType(exprType((Node*)location)),
      .expected = list_nth_int(numbers, NUMBER_EXPECTED),
  };
  scan->table_rows = list_nth_int(numbers, NUMBER_TABLE_ROWS);
  scan->computes_costs = list_nth_int(numbers, NUMBER_COMPUTES_COSTS);
  scan->shows_work = list_nth_int(numbers, NUMBER_SEES_ALL_ROWS);
  scan->search.column_type = getBaseType(table_column(plan, LOCATION_COLUMN)->vartype);
  scan->bound_type = bound != NULL ? getBaseType(exprType((Node*)bound)) : InvalidOid;
  scan->cost_column = list_length(plan->custom_scan_tlist) - 1;

  scan->network = ExecInitExpr(list_nth(call->args, NETWORK_ARGUMENT), state);
  scan->location = ExecInitExpr(location, state);
  scan->bound = ExecInitExpr(bound, state);
  scan->cost = ExecInitExpr((Expr*)call, state);
  scan->policies = ExecInitQual(plan_expression(node, EXPR_POLICIES), state);
  scan->cost_filter = ExecInitQual(plan_expression(node, EXPR_COST_FILTER), state);
  if ((flags & EXEC_FLAG_EXPLAIN_ONLY) != 0) return;

  scan->search.rows = scan->rows = row_finder_begin(node, &scan->candidates);
  scan->search.row = slot_of(scan);
  scan->found_capacity = 64;
  scan->found_ids = palloc(scan->found_capacity * sizeof(int64));
  init_waiting_rows(&scan->waiting, executor, slot_of(scan));
}

/* A row's verdict holds from one run to the next unless a parameter of the conditions changes. */
static void remember_verdicts(NearestScan* scan) {
  const PlanState* state = &scan->custom.ss.ps;
  if (!scan->has_run_before) {
    MemoryContext outer = MemoryContextSwitchTo(state->state->es_query_cxt);
    Node* filter =
        (Node*)list_make2(state->plan->qual, plan_expression(&scan->custom, EXPR_POLICIES));
    if (!contain_volatile_functions(filter) && !contain_subplans(filter))
      scan->known_rows = known_rows_create(CurrentMemoryContext, 256, NULL);
    scan->filter_parameters = pull_paramids((Expr*)filter);
    scan->has_run_before = true;
    MemoryContextSwitchTo(outer);
  }
  if (scan->known_rows != NULL && bms_overlap(state->chgParam, scan->filter_parameters)) {
    known_rows_destroy(scan->known_rows);
    scan->known_rows = NULL;
  }
}

static void restart_scan(CustomScanState* node) {
  NearestScan* scan = (NearestScan*)node;
  if (scan->phase != NOT_STARTED || scan->has_run_before) remember_verdicts(scan);
  ExecClearTuple(slot_of(scan));
  clear_waiting_rows(&scan->waiting);
  scan->phase = NOT_STARTED;
  scan->has_more_rows = false;
  scan->found_count = scan->filtered = scan->passed = 0;
  restart_recheck(scan->rows);
}

static void end_scan(CustomScanState* node) {
  NearestScan* scan = (NearestScan*)node;
  if (scan->rows == NULL) return;
  clear_waiting_rows(&scan->waiting);
  row_finder_end(scan->rows);
}

static Node* create_scan(CustomScan* plan) {
  static const CustomExecMethods methods = {.CustomName = SCAN_NAME,
                                            .BeginCustomScan = begin_scan,
                                            .ExecCustomScan = run_scan,
                                            .EndCustomScan = end_scan,
                                            .ReScanCustomScan = restart_scan,
                                            .ExplainCustomScan = explain_scan};
  CustomScanState* node = (CustomScanState*)newNode(sizeof(NearestScan), T_CustomScanState);
  node->methods = &methods;
  return (Node*)node;
}

const CustomScanMethods scan_plan_methods = {SCAN_NAME, create_scan};
