/*
 * A plan node that reads a table in the order of network_cost(network, column, location), as an
 * index scan reads one in the order of a distance operator.
 *
 * The table's POI index gives ids in ascending cost. The node fetches the rows that have each id,
 * under the statement's snapshot, and returns those that pass its conditions. Rows that the index
 * does not reach have no cost, and come last. The node knows nothing of LIMIT but a hint: it goes
 * on for as long as it is asked, so it returns exactly the rows of the plain plan.
 *
 *   cost_calls.c  finds the calls of network_cost that a query sorts or filters by
 *   paths.c       offers the scan to the planner, with its price
 *   plan.c        turns the chosen path into a plan node
 *   executor.c    runs it, with the help of candidates.c, row_finder.c and waiting_rows.c
 *   row_index.c   stands in for the POI index where a hidden row cannot be indexed
 *   explain.c     describes it
 */
#pragma once

#include "pg/support/core.h"

#include "nodes/extensible.h"

#define SCAN_NAME "Nearest by Road"

extern bool enable_scan;

void install_scan(void);

extern const CustomScanMethods scan_plan_methods;

/* The node's rows have the key, the location, the other columns that are needed, and the cost. */
enum { KEY_COLUMN, LOCATION_COLUMN };

/* The members of CustomScan.custom_exprs. */
enum {
  EXPR_ARGUMENTS,   /* the three of network_cost */
  EXPR_BOUND,       /* the x of `network_cost(...) <= x`, or NULL */
  EXPR_POLICIES,    /* the conditions of row security, which are tested first */
  EXPR_COST_FILTER, /* the conditions that need the cost, which are tested after Plan.qual */
};

/* The members of CustomScan.custom_private. */
enum {
  PRIVATE_NUMBERS, /* an integer list, indexed by the next enum */
  PRIVATE_TABLES,  /* the table or its partitions, each a list indexed by the enum after that */
};
enum {
  NUMBER_INBOUND,
  NUMBER_EXPECTED,
  NUMBER_TABLE_ROWS,
  NUMBER_COMPUTES_COSTS,
  NUMBER_SEES_ALL_ROWS
};
enum {
  TABLE_OFFSET,  /* an Integer: how far its range table entry is after the scan's own */
  TABLE_INDEX,   /* an OID list with the index that finds its rows by key, or NIL */
  TABLE_COLUMNS, /* the node's columns but the cost, as expressions on this table */
};

/* The positions of network_cost's arguments. */
enum { NETWORK_ARGUMENT, ORIGIN_ARGUMENT, TARGET_ARGUMENT };

/* An inbound search starts at the target, so the table's column is the origin. */
static inline int column_argument(bool inbound) {
  return inbound ? ORIGIN_ARGUMENT : TARGET_ARGUMENT;
}
static inline int fixed_argument(bool inbound) { return column_argument(!inbound); }
