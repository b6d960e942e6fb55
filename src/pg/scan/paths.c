/* Offers the planner a scan in cost order wherever one gives the right rows, and prices it. */
#include "pg/scan/plan.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_am.h"
#include "catalog/pg_class.h"
#include "nodes/makefuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"
#include "utils/spccache.h"
#include "utils/syscache.h"

#include "pg/planner/estimates.h"
#include "pg/scan/candidates.h"
#include "pg/scan/scan.h"

/* Prices as multiples of cpu_operator_cost, on the scale at which a call of network_cost is 100. */
#define SEARCH_START_PRICE 200
#define SEARCH_STEP_PRICE 4 /* for each POI that the search finds */

bool enable_scan = true;

static set_rel_pathlist_hook_type next_pathlist_hook;
static create_upper_paths_hook_type next_upper_hook;

/* Adds the tables that hold the rows, and returns false if one is not a local table. */
static bool add_tables(PlannerInfo* root, RelOptInfo* rel, List** tables) {
  const RangeTblEntry* entry = planner_rt_fetch(rel->relid, root);
  if (entry->relkind != RELKIND_PARTITIONED_TABLE) {
    *tables = lappend(*tables, rel);
    return entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW;
  }
  for (int i = 0; i < rel->nparts; i++) {
    RelOptInfo* partition = rel->part_rels[i];
    if (partition != NULL && !IS_DUMMY_REL(partition) && !add_tables(root, partition, tables))
      return false;
  }
  return true;
}

/* The best B-tree for finding the table's rows by their key; NULL if it has none. */
static const IndexOptInfo* index_on_key(PlannerInfo* root, const RelOptInfo* table,
                                        const char* key_name) {
  AttrNumber key = get_attnum(planner_rt_fetch(table->relid, root)->relid, key_name);
  const IndexOptInfo* best = NULL;
  ListCell* cell;
  foreach (cell, table->indexlist) {
    const IndexOptInfo* index = lfirst(cell);
    if (index->relam != BTREE_AM_OID || index->indpred != NIL || index->hypothetical) continue;
    if (index->indexkeys[0] == key && (best == NULL || index->pages < best->pages)) best = index;
  }
  return best;
}

static double rows_by_statistics(Oid table) {
  HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
  double rows = ((Form_pg_class)GETSTRUCT(row))->reltuples;
  ReleaseSysCache(row);
  return rows;
}

/* As the planner prices an index scan whose rows are in no relation to their places in the heap. */
static void add_fetching(PlannerInfo* root, Path* path, const RelOptInfo* table,
                         const IndexOptInfo* index, double candidates, double share) {
  double random_page, sequential_page;
  get_tablespace_page_costs(table->reltablespace, &random_page, &sequential_page);
  double pages = index_pages_fetched(table->tuples * share, table->pages, 0, root);
  path->total_cost +=
      pages * random_page + table->tuples * share * cpu_tuple_cost +
      candidates * (cpu_index_tuple_cost + log2(table->tuples + 2) * cpu_operator_cost);
  if (index == NULL)
    path->startup_cost += table->pages * sequential_page + table->tuples * 2 * cpu_tuple_cost;
}

/*
 * A whole scan fetches every row, whatever the filter. So under LIMIT 5, the planner charges it for
 * 50 rows if a tenth pass, and for 50,000 if one in ten thousand does.
 */
static void set_price(PlannerInfo* root, ScanPath* scan, const SourceSpec* spec, List* clauses) {
  Path* path = &scan->custom.path;
  ListCell* cell;
  double readable = 0;
  foreach (cell, scan->tables) readable += lfirst_node(RelOptInfo, cell)->tuples;
  scan->table_rows = readable;
  if (path->parent->part_scheme != NULL) /* the index has the pruned partitions too */
    scan->table_rows = Max(readable, rows_by_statistics(spec->relation));

  double share = scan->cost.bound != NULL ? SHARE_WITHIN_BOUND : 1;
  double candidates = clamp_row_est(scan->table_rows * share);
  path->startup_cost = SEARCH_START_PRICE * cpu_operator_cost;
  path->total_cost = candidates * SEARCH_STEP_PRICE * cpu_operator_cost;
  foreach (cell, scan->tables) {
    const IndexOptInfo* index = index_on_key(root, lfirst(cell), spec->column[ROLE_ID]);
    scan->indexes = lappend_oid(scan->indexes, index != NULL ? index->indexoid : InvalidOid);
    add_fetching(root, path, lfirst(cell), index, candidates, share);
  }

  List* filter = NIL;
  foreach (cell, clauses)
    if (!contains_call((Node*)lfirst_node(RestrictInfo, cell)->clause, scan->cost.call))
      filter = lappend(filter, lfirst(cell));
  QualCost testing;
  cost_qual_eval(&testing, filter, root);
  path->startup_cost += testing.startup;
  path->total_cost += path->startup_cost + readable * share * testing.per_tuple;

  double passing =
      readable * clauselist_selectivity(root, filter, (int)path->parent->relid, JOIN_INNER, NULL);
  if (scan->computes_costs) {
    QualCost call;
    cost_qual_eval_node(&call, (Node*)scan->cost.call, root);
    path->total_cost += passing * share * call.per_tuple;
  }
  double wanted = root->limit_tuples > 0 ? root->limit_tuples : 1;
  scan->expected = clamp_row_est(wanted * scan->table_rows / clamp_row_est(passing));
}

/*
 * A sort key that the scan returns passes through a join without being computed again. Where
 * grouping comes between, the planner may assume that every path has the table's own column list.
 */
static PathTarget* with_cost(PlannerInfo* root, RelOptInfo* rel, FuncExpr* call) {
  const Query* query = root->parse;
  const TargetEntry* entry = tlist_member((Expr*)call, root->processed_tlist);
  if (IS_OTHER_REL(rel) || entry == NULL || entry->ressortgroupref == 0 || query->hasAggs ||
      query->groupClause != NIL || query->groupingSets != NIL || root->hasHavingQual ||
      query->hasWindowFuncs || query->hasTargetSRFs)
    return rel->reltarget;
  PathTarget* target = copy_pathtarget(rel->reltarget);
  add_column_to_pathtarget(target, (Expr*)call, 0);
  return set_pathtarget_cost_width(root, target);
}

static Var* key_column(const RelOptInfo* rel, const SourceSpec* spec) {
  AttrNumber key = get_attnum(spec->relation, spec->column[ROLE_ID]);
  Oid type, collation;
  int32 modifier;
  get_atttypetypmodcoll(spec->relation, key, &type, &modifier, &collation);
  return makeVar((int)rel->relid, key, type, modifier, collation, 0);
}

/* Returns whether the table can be scanned by this call. */
static bool offer_path(PlannerInfo* root, RelOptInfo* rel, const CostCall* cost, bool is_sort_key) {
  const SourceSpec* spec =
      registration_on(planner_rt_fetch(rel->relid, root)->relid, cost->column->varattno);
  ScanPath* scan = palloc0(sizeof *scan);
  if (spec == NULL || !add_tables(root, rel, &scan->tables)) return false;

  Relids outer = bms_union(cost->outer, rel->lateral_relids);
  ParamPathInfo* parameters = get_baserel_parampathinfo(root, rel, outer);
  List* clauses =
      list_concat_copy(rel->baserestrictinfo, parameters != NULL ? parameters->ppi_clauses : NIL);
  if (cost->clause != NULL && !list_member_ptr(clauses, cost->clause)) return false;
  ListCell* cell;
  foreach (cell, clauses)
    if (is_policy(root, rel, lfirst(cell)) &&
        contains_call((Node*)lfirst_node(RestrictInfo, cell)->clause, cost->call))
      return false;

  scan->cost = *cost;
  scan->computes_costs = has_other_cost_condition(root, rel, cost);
  scan->sees_all_rows = sees_all_rows(spec);
  scan->key = key_column(rel, spec);
  scan->needed = list_copy(rel->reltarget->exprs);
  scan->custom.flags = CUSTOMPATH_SUPPORT_PROJECTION;
  scan->custom.methods = &scan_path_methods;
  scan->custom.path = (Path){
      .type = T_CustomPath,
      .pathtype = T_CustomScan,
      .parent = rel,
      .pathtarget = is_sort_key ? with_cost(root, rel, cost->call) : rel->reltarget,
      .param_info = parameters,
      .rows = parameters != NULL ? parameters->ppi_rows : rel->rows,
      .pathkeys = is_sort_key ? list_make1(linitial(root->query_pathkeys)) : NIL,
  };
  set_price(root, scan, spec, clauses);
  add_path(rel, &scan->custom.path);
  return true;
}

static bool offer_paths(PlannerInfo* root, RelOptInfo* rel) {
  CostCall sorted, bounded;
  bool has_sort = find_sort_call(root, rel, &sorted);
  bool offered = has_sort && offer_path(root, rel, &sorted, true);

  List* clauses = list_concat_copy(rel->baserestrictinfo, rel->joininfo);
  ListCell* cell;
  foreach (cell, clauses) {
    RestrictInfo* clause = lfirst(cell);
    if (!find_bounded_call(root, rel, clause, &bounded)) continue;
    if (!bms_is_empty(bounded.outer) && !join_clause_is_movable_to(clause, rel)) continue;
    offered |= offer_path(root, rel, &bounded, has_sort && equal(sorted.call, bounded.call));
  }
  return offered;
}

/*
 * The planner is not told of a cursor, only to favour a fraction of the rows. LIMIT does that too,
 * and then only the running command tells the two apart.
 */
static bool is_for_cursor(const PlannerInfo* root) {
  return root->query_level == 1 &&
         ((root->tuple_fraction > 0 && root->parse->limitCount == NULL) ||
          (ActivePortal != NULL && ActivePortal->commandTag == CMDTAG_DECLARE_CURSOR));
}

/*
 * Without FOR UPDATE, WHERE CURRENT OF looks in the cursor's plan for a scan of each partition. It
 * does not look below a join, a sort or an aggregate, so those queries have nothing to lose.
 */
static bool needs_partition_scans(const PlannerInfo* root, const RelOptInfo* rel) {
  return is_for_cursor(root) && root->parse->rowMarks == NIL && root->query_pathkeys == NIL &&
         !root->parse->hasAggs && bms_equal(root->all_baserels, rel->relids);
}

/* The planner merges the scans of such tables, as it does those of an index. */
static bool is_branch_of_union(PlannerInfo* root, const RelOptInfo* rel) {
  return rel->reloptkind == RELOPT_OTHER_MEMBER_REL &&
         planner_rt_fetch(root->append_rel_array[rel->relid]->parent_relid, root)->rtekind ==
             RTE_SUBQUERY;
}

static bool can_scan(PlannerInfo* root, RelOptInfo* rel, const RangeTblEntry* entry) {
  return (rel->reloptkind == RELOPT_BASEREL || is_branch_of_union(root, rel)) &&
         entry->rtekind == RTE_RELATION && entry->tablesample == NULL && !IS_DUMMY_REL(rel) &&
         (int)rel->relid != root->parse->resultRelation &&
         (entry->relkind == RELKIND_PARTITIONED_TABLE ? !needs_partition_scans(root, rel)
                                                      : !entry->inh);
}

/*
 * If a query reads just one partitioned table, the planner throws away that table's paths and makes
 * new ones from those of the partitions. Ours would be lost, since one search serves all the
 * partitions. So the table passes for unpartitioned, by a negative count, until the paths are done.
 */
static void hide_partitions(PlannerInfo* root, RelOptInfo* rel) {
  if (rel->nparts > 0 && bms_equal(root->all_baserels, rel->relids)) rel->nparts = -rel->nparts;
}

static void reveal_partitions(PlannerInfo* root) {
  int only;
  if (!bms_get_singleton_member(root->all_baserels, &only)) return;
  RelOptInfo* rel = root->simple_rel_array[only];
  if (rel->part_rels != NULL && rel->nparts < 0) rel->nparts = -rel->nparts;
}

/* min() and max() may each be planned as a subquery with LIMIT 1, which has no final stage. */
static void reveal_to_min_and_max(const RelOptInfo* grouped) {
  ListCell *path, *aggregate;
  foreach (path, grouped->pathlist) {
    if (!IsA(lfirst(path), MinMaxAggPath)) continue;
    foreach (aggregate, lfirst_node(MinMaxAggPath, path)->mmaggregates)
      reveal_partitions(lfirst_node(MinMaxAggInfo, aggregate)->subroot);
  }
}

static void end_stage(PlannerInfo* root, UpperRelationKind stage, RelOptInfo* input,
                      RelOptInfo* output, void* extra) {
  if (stage == UPPERREL_GROUP_AGG) reveal_to_min_and_max(output);
  if (stage == UPPERREL_FINAL) reveal_partitions(root);
  if (next_upper_hook != NULL) next_upper_hook(root, stage, input, output, extra);
}

static void add_scan_paths(PlannerInfo* root, RelOptInfo* rel, Index position,
                           RangeTblEntry* entry) {
  if (next_pathlist_hook != NULL) next_pathlist_hook(root, rel, position, entry);
  if (enable_scan && can_scan(root, rel, entry) && offer_paths(root, rel))
    hide_partitions(root, rel);
}

void install_scan(void) {
  RegisterCustomScanMethods(&scan_plan_methods);
  next_pathlist_hook = set_rel_pathlist_hook;
  set_rel_pathlist_hook = add_scan_paths;
  next_upper_hook = create_upper_paths_hook;
  create_upper_paths_hook = end_stage;
}
