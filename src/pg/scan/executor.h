/* The state of a running scan. */
#pragma once

#include "pg/scan/candidates.h"

#include "commands/explain.h"

#include "pg/scan/row_finder.h"
#include "pg/scan/scan.h"
#include "pg/scan/waiting_rows.h"

typedef enum Phase {
  NOT_STARTED,
  SEARCHING,      /* the rows of one candidate after another */
  SORTING_REST,   /* every other row is given its cost by network_cost, and waits */
  UNREACHED_ROWS, /* the rows that the search did not find, which have no cost */
  FINISHED,       /* only the waiting rows are left */
} Phase;

typedef struct NearestScan {
  CustomScanState custom;
  RowFinder* rows;
  Candidates candidates;
  CandidateSearch search;
  ExprState *network, *location, *bound, *policies, *cost_filter;
  ExprState* cost; /* network_cost itself, for the row in the scan's slot */
  Oid bound_type;
  int cost_column;
  double table_rows;
  bool computes_costs; /* every row gets its cost from network_cost, and not from the search */
  bool shows_work;     /* no row is hidden, so EXPLAIN may show the algorithm and the counts */

  /* These are of one run, from a start or a restart. */
  Phase phase;
  double bound_value; /* infinite if there is none */
  RkCandidate candidate;
  bool has_more_rows; /* of that candidate */
  int64* found_ids;   /* of all the candidates so far */
  size_t found_count, found_capacity;
  uint64 filtered, passed;

  /* Rows whose cost is above that of their candidate wait here until the search has got as far. */
  WaitingRows waiting;

  /* What earlier runs have learnt of each id. NULL unless that still holds. */
  struct known_rows_hash* known_rows;
  bool has_run_before;
  Bitmapset* filter_parameters;
} NearestScan;

void explain_scan(CustomScanState* node, List* ancestors, ExplainState* explain);

static inline void* plan_expression(const CustomScanState* node, int which) {
  return list_nth(((const CustomScan*)node->ss.ps.plan)->custom_exprs, which);
}

/* The call of network_cost, in terms of the node's own columns. */
FuncExpr* cost_call_of(const CustomScanState* node);
