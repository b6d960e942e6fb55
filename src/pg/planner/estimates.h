/* What the planner can tell of a call from its arguments. `root` may be NULL. */
#pragma once

#include "pg/support/core.h"

#include "nodes/pathnodes.h"

/* Nothing tells what share of the POIs a bound takes in. People ask for what is near. */
#define SHARE_WITHIN_BOUND 0.02

/* The name or query of the source that an argument gives, whatever it avoids; NULL if unknown. */
const char* constant_text(const Node* node);

/* Not positive if the function's own ROWS is as good. */
double estimate_rows(PlannerInfo* root, const FuncExpr* call);

/* The price of one origin in a join with knn_network. */
Cost estimate_knn_price(PlannerInfo* root, const FuncExpr* call);
