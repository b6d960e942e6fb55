/*
 * parallel_setup_cost is the price of starting workers that need only PostgreSQL. Those of our join
 * must also load PostGIS with its many libraries, and map the cache page by page.
 */
#include "pg/lateral/lateral.h"

#include "optimizer/optimizer.h"
#include "optimizer/paths.h"

/* As a multiple of parallel_setup_cost, so that this setting still governs the choice. */
#define WORKER_START_PRICE 60

static set_join_pathlist_hook_type next_hook;

static bool has_knn_call(PlannerInfo* root, const RelOptInfo* rel) {
  for (int member = -1; (member = bms_next_member(rel->relids, member)) >= 0;) {
    const RelOptInfo* base = root->simple_rel_array[member]; /* NULL for an outer join */
    if (base != NULL && lateral_knn_call(root, base) != NULL) return true;
  }
  return false;
}

static int by_total_cost(const ListCell* a, const ListCell* b) {
  Cost first = ((const Path*)lfirst(a))->total_cost, second = ((const Path*)lfirst(b))->total_cost;
  return (first > second) - (first < second);
}

/* A path comes here many times, and so do the joins above it. To charge only once, its startup cost
 * is raised to the price, and not by it. */
static void charge_partial_paths(PlannerInfo* root, RelOptInfo* join, RelOptInfo* outer,
                                 RelOptInfo* inner, JoinType type, JoinPathExtraData* extra) {
  if (next_hook != NULL) next_hook(root, join, outer, inner, type, extra);
  if (!root->hasLateralRTEs || join->partial_pathlist == NIL || !has_knn_call(root, inner)) return;
  ListCell* cell;
  foreach (cell, join->partial_pathlist) {
    Path* path = lfirst(cell);
    Cost unpaid = Max(WORKER_START_PRICE * parallel_setup_cost - path->startup_cost, 0);
    path->startup_cost += unpaid;
    path->total_cost += unpaid;
  }
  list_sort(join->partial_pathlist, by_total_cost); /* the planner takes the first for the best */
}

void install_worker_price(void) {
  next_hook = set_join_pathlist_hook;
  set_join_pathlist_hook = charge_partial_paths;
}
