/*
 * A LATERAL join with knn_network.
 *
 * A Function Scan makes a tuplestore for each origin, and forms, copies and takes apart a tuple for
 * each row. Together that takes as long as the search. Our node calls the same function at the same
 * moments, but gets the rows in an array and returns virtual tuples.
 *
 *   paths.c     prices the call, and puts the node in the place of the Function Scan
 *   executor.c  runs and describes it
 *   workers.c   charges a parallel join for starting its workers
 */
#pragma once

#include "pg/support/core.h"

#include "nodes/extensible.h"

#define LATERAL_SCAN_NAME "knn_network"

void install_lateral_scan(void);
void install_worker_price(void);

/* The call of knn_network that `rel` stands for, if it depends on other tables; otherwise NULL. */
FuncExpr* lateral_knn_call(PlannerInfo* root, const RelOptInfo* rel);

/* The node's only custom_expr is the call. Its custom_scan_tlist has the columns that are used. */
extern const CustomScanMethods lateral_plan_methods;
