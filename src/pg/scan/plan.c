#include "pg/scan/plan.h"

#include <limits.h>

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/optimizer.h"
#include "optimizer/paramassign.h"

#include "pg/planner/plan_sources.h"
#include "pg/scan/scan.h"

bool is_policy(PlannerInfo* root, const RelOptInfo* rel, const RestrictInfo* clause) {
  return clause->security_level <
         (Index)list_length(planner_rt_fetch(rel->relid, root)->securityQuals);
}

/* The planner does this to the node's conditions, but not to its column list, which must match. */
static Node* with_loop_parameters(Node* node, void* root) {
  if (node == NULL) return NULL;
  if (IsA(node, Var) && bms_is_member(((Var*)node)->varno, ((PlannerInfo*)root)->curOuterRels))
    return (Node*)replace_nestloop_param_var(root, (Var*)node);
  return expression_tree_mutator(node, with_loop_parameters, root);
}

static List* table_columns(const ScanPath* path, List* conditions) {
  List* columns = list_make2(path->key, path->cost.column);
  List* used =
      pull_var_clause((Node*)list_make2(path->needed, conditions), PVC_RECURSE_PLACEHOLDERS);
  ListCell* cell;
  foreach (cell, used)
    if (lfirst_node(Var, cell)->varno == path->key->varno)
      columns = list_append_unique(columns, lfirst(cell));
  return columns;
}

/* A partition may have its columns in another order. */
static List* in_terms_of(PlannerInfo* root, RelOptInfo* table, RelOptInfo* rel, List* columns) {
  if (table == rel) return copyObject(columns);
#if PG_VERSION_NUM >= 160000
  return (List*)adjust_appendrel_attrs_multilevel(root, (Node*)columns, table, rel);
#else
  return (List*)adjust_appendrel_attrs_multilevel(root, (Node*)columns, table->relids, rel->relids);
#endif
}

static List* describe_tables(PlannerInfo* root, RelOptInfo* rel, const ScanPath* path,
                             List* columns) {
  List* tables = NIL;
  ListCell *table_cell, *index_cell;
  forboth(table_cell, path->tables, index_cell, path->indexes) {
    RelOptInfo* table = lfirst(table_cell);
    Oid index = lfirst_oid(index_cell);
    tables = lappend(tables, list_make3(makeInteger((int)table->relid - (int)rel->relid),
                                        OidIsValid(index) ? list_make1_oid(index) : NIL,
                                        in_terms_of(root, table, rel, columns)));
  }
  return tables;
}

/*
 * The call of network_cost is the last of the node's columns. The planner then makes every equal
 * call in the select list and the conditions read that column, so no cost is computed twice.
 */
static List* scan_columns(PlannerInfo* root, const ScanPath* path, List* columns) {
  List* all = lappend(copyObject(columns), with_loop_parameters((Node*)path->cost.call, root));
  ListCell* cell;
  foreach (cell, all)
    lfirst(cell) =
        makeTargetEntry(lfirst(cell), (AttrNumber)(foreach_current_index(cell) + 1), NULL, false);
  return all;
}

/* `clauses` come in the order in which it is safe and cheapest to test them. */
static Plan* plan_scan(PlannerInfo* root, RelOptInfo* rel, CustomPath* chosen, List* select_list,
                       List* clauses, List* children) {
  const ScanPath* path = (ScanPath*)chosen;
  List *policies = NIL, *filter = NIL, *cost_filter = NIL;
  ListCell* cell;
  foreach (cell, clauses) {
    const RestrictInfo* clause = lfirst(cell);
    if (clause->pseudoconstant) continue; /* a node above tests it */
    if (is_policy(root, rel, clause))
      policies = lappend(policies, clause->clause);
    else if (cost_filter != NIL || contains_call((Node*)clause->clause, path->cost.call))
      cost_filter = lappend(cost_filter, clause->clause);
    else
      filter = lappend(filter, clause->clause);
  }
  List* columns = table_columns(path, list_make3(policies, filter, cost_filter));
  run_without_workers(root); /* parallel mode cannot catch the errors of indexing the table */

  CustomScan* scan = makeNode(CustomScan);
  scan->methods = &scan_plan_methods;
  scan->flags = chosen->flags;
  scan->scan.scanrelid = rel->relid;
  scan->scan.plan.targetlist = select_list;
  scan->scan.plan.qual = filter;
  scan->custom_scan_tlist = scan_columns(root, path, columns);
  scan->custom_exprs = list_make4(path->cost.call->args, path->cost.bound, policies, cost_filter);
  scan->custom_private =
      list_make2(list_make5_int(path->cost.inbound, (int)Min(path->expected, INT_MAX),
                                (int)Min(path->table_rows, INT_MAX), path->computes_costs,
                                path->sees_all_rows),
                 describe_tables(root, rel, path, columns));
  return &scan->scan.plan;
}

const CustomPathMethods scan_path_methods = {.CustomName = SCAN_NAME, .PlanCustomPath = plan_scan};
