#include "pg/lateral/lateral.h"

#include "nodes/makefuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "pg/planner/estimates.h"
#include "pg/scan/scan.h"
#include "pg/support/arguments.h"

static set_rel_pathlist_hook_type next_hook;

FuncExpr* lateral_knn_call(PlannerInfo* root, const RelOptInfo* rel) {
  if (rel->reloptkind != RELOPT_BASEREL || rel->rtekind != RTE_FUNCTION ||
      bms_is_empty(rel->lateral_relids))
    return NULL;
  const List* functions = planner_rt_fetch(rel->relid, root)->functions;
  Node* call = linitial_node(RangeTblFunction, functions)->funcexpr;
  return list_length(functions) == 1 && IsA(call, FuncExpr) &&
                 is_own_function(((FuncExpr*)call)->funcid, "knn_network", "roadknn_knn_network")
             ? (FuncExpr*)call
             : NULL;
}

/*
 * The planner takes a function's price for a startup cost, and assumes that a rescan does not pay
 * that again. Here each rescan is a search, so the whole price is a run cost.
 */
static void set_price(PlannerInfo* root, Path* path, const FuncExpr* call) {
  RelOptInfo* rel = path->parent;
  QualCost arguments, join_clauses;
  cost_qual_eval(&arguments, call->args, root);
  cost_qual_eval(&join_clauses, path->param_info->ppi_clauses, root);
  path->startup_cost = 0;
  path->total_cost = arguments.per_tuple + estimate_knn_price(root, call) +
                     rel->tuples * (rel->baserestrictcost.per_tuple + join_clauses.per_tuple) +
                     path->rows * path->pathtarget->cost.per_tuple;
}

/* The function's columns that are returned or tested. Those that are returned come first and in
 * their order, so that the node seldom has to project. */
static List* used_columns(const Path* path) {
  const RelOptInfo* rel = path->parent;
  List* clauses = list_concat_copy(rel->baserestrictinfo, path->param_info->ppi_clauses);
  Node* all = (Node*)list_make2(rel->reltarget->exprs, extract_actual_clauses(clauses, false));
  List* columns = NIL;
  ListCell* cell;
  foreach (cell, pull_var_clause(all, PVC_RECURSE_PLACEHOLDERS))
    if (lfirst_node(Var, cell)->varno == (int)rel->relid)
      columns = list_append_unique(columns, lfirst(cell));
  return columns;
}

static bool has_whole_row(const List* columns) {
  ListCell* cell;
  foreach (cell, columns)
    if (lfirst_node(Var, cell)->varattno == InvalidAttrNumber) return true;
  return false;
}

/* Whether a LIMIT or a cursor, here or in an outer query, may leave most rows unread. */
static bool may_stop_early(const PlannerInfo* root) {
  return root->tuple_fraction > 0 ||
         (root->parent_root != NULL && may_stop_early(root->parent_root));
}

/* The rows of the largest table that gives the call its arguments. */
static int expected_calls(PlannerInfo* root, const RelOptInfo* rel) {
  if (may_stop_early(root)) return 0;
  double rows = 0;
  for (int outer = -1; (outer = bms_next_member(rel->lateral_relids, outer)) >= 0;)
    if (root->simple_rel_array[outer] != NULL)
      rows = Max(rows, root->simple_rel_array[outer]->rows);
  return (int)Min(rows, PG_INT32_MAX);
}

static Plan* plan_scan(PlannerInfo* root, RelOptInfo* rel, CustomPath* path, List* select_list,
                       List* clauses, List* children) {
  CustomScan* scan = makeNode(CustomScan); /* scanrelid stays 0, since there is no table to open */
  scan->methods = &lateral_plan_methods;
  scan->scan.plan.targetlist = select_list;
  scan->scan.plan.qual = extract_actual_clauses(clauses, false);
  scan->custom_scan_tlist = add_to_flat_tlist(NIL, path->custom_private);
  scan->custom_exprs = list_make1(lateral_knn_call(root, rel));
  scan->custom_private = list_make1_int(expected_calls(root, rel));
  return &scan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = LATERAL_SCAN_NAME,
                                               .PlanCustomPath = plan_scan};

/*
 * The Function Scan stays for what the node does not do: numbering rows, whole rows, and rechecking
 * a row after a concurrent update. It also knows when to evaluate a volatile argument again.
 */
static Path* replacement(PlannerInfo* root, Path* path, const FuncExpr* call) {
  Index position = path->parent->relid;
  List* columns = used_columns(path);
  if (planner_rt_fetch(position, root)->funcordinality || has_whole_row(columns) ||
      get_plan_rowmark(root->rowMarks, position) != NULL ||
      contain_volatile_functions((Node*)call) || func_strict(call->funcid))
    return path;

  CustomPath* scan = makeNode(CustomPath);
  scan->path = *path;
  scan->path.type = T_CustomPath;
  scan->path.pathtype = T_CustomScan;
  scan->custom_private = columns;
  scan->methods = &path_methods;
  return &scan->path;
}

static void revise_paths(PlannerInfo* root, RelOptInfo* rel, Index position, RangeTblEntry* entry) {
  if (next_hook != NULL) next_hook(root, rel, position, entry);
  const FuncExpr* call = lateral_knn_call(root, rel);
  if (call == NULL) return;
  ListCell* cell;
  foreach (cell, rel->pathlist) {
    Path* path = lfirst(cell);
    if (path->pathtype != T_FunctionScan) continue;
    set_price(root, path, call);
    if (enable_scan) lfirst(cell) = replacement(root, path, call);
  }
}

void install_lateral_scan(void) {
  RegisterCustomScanMethods(&lateral_plan_methods);
  next_hook = set_rel_pathlist_hook;
  set_rel_pathlist_hook = revise_paths;
}
