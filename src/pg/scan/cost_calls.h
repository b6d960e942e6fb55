/* Recognises the calls of network_cost that a scan of one table can serve. */
#pragma once

#include "pg/source/spec.h"

#include "nodes/pathnodes.h"

typedef struct CostCall {
  FuncExpr* call;
  Var* column;
  bool inbound; /* the column is the origin */
  Relids outer; /* the other tables whose columns it, or its bound, needs */

  Expr* bound;          /* the x of `call <= x`, or NULL */
  RestrictInfo* clause; /* that comparison */
} CostCall;

/* The call that the query's rows should come in ascending order of, if there is one. */
bool find_sort_call(PlannerInfo* root, RelOptInfo* rel, CostCall* found);

/* Whether the clause is `network_cost(...) <= x`, in any spelling, or the same with <. */
bool find_bounded_call(PlannerInfo* root, RelOptInfo* rel, RestrictInfo* clause, CostCall* found);

bool contains_call(Node* expression, FuncExpr* call);

/* Whether a condition on the table or on a join uses the cost, apart from the call's own bound. */
bool has_other_cost_condition(PlannerInfo* root, const RelOptInfo* rel, const CostCall* cost);

/*
 * A copy of a registration whose POIs are all of the table's rows, each at the place in `column`
 * and at the cost that network_cost gives that place; or NULL.
 */
SourceSpec* registration_on(Oid table, AttrNumber column);
