/* What paths.c tells plan.c of a scan. */
#pragma once

#include "pg/scan/cost_calls.h"

#include "nodes/extensible.h"
#include "parser/parsetree.h"

typedef struct ScanPath {
  CustomPath custom;
  CostCall cost;
  Var* key;
  List* needed;  /* the expressions that the rest of the query needs of the table */
  List* tables;  /* the RelOptInfo of the table, or of each partition that may have rows */
  List* indexes; /* beside those, the OID of the index on the key, or InvalidOid */
  double table_rows;
  double expected;     /* how many POIs the query will probably read */
  bool computes_costs; /* by network_cost, since a condition depends on their last digits */
  bool sees_all_rows;
} ScanPath;

extern const CustomPathMethods scan_path_methods;

/* Whether the clause comes from a row security policy of the table. */
bool is_policy(PlannerInfo* root, const RelOptInfo* rel, const RestrictInfo* clause);
