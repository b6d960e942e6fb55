/* The planner support function of every query: it estimates rows, and finds the call's sources. */
#include "pg/planner/estimates.h"

#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"

#include "pg/planner/plan_sources.h"
#include "pg/support/arguments.h"

static bool can_name_source(const char* parameter) {
  static const char* const sources[] = {"network",    "pois",   "origins", "targets",
                                        "candidates", "demand", "existing"};
  for (size_t i = 0; i < lengthof(sources); i++)
    if (strcmp(parameter, sources[i]) == 0) return true;
  return false;
}

static void add_sources_to_plan(PlannerInfo* root, const FuncExpr* call) {
  char** names = argument_names_of(call->funcid).names; /* all of ours are named */
  for (int i = 0; i < list_length(call->args); i++) {
    const Node* source = list_nth(call->args, i);
    bool is_null = IsA(source, Const) && ((const Const*)source)->constisnull;
    if (exprType(source) == TEXTOID && !is_null && can_name_source(names[i]))
      add_source_to_plan(root, constant_text(source));
  }
}

PG_FUNCTION_INFO_V1(roadknn_support);
Datum roadknn_support(PG_FUNCTION_ARGS) {
  Node* request = (Node*)PG_GETARG_POINTER(0);
  if (IsA(request, SupportRequestRows)) {
    SupportRequestRows* rows = (SupportRequestRows*)request;
    if (rows->node == NULL || !IsA(rows->node, FuncExpr)) PG_RETURN_POINTER(NULL);
    rows->rows = estimate_rows(rows->root, (FuncExpr*)rows->node);
    PG_RETURN_POINTER(rows->rows > 0 ? request : NULL);
  }
  if (IsA(request, SupportRequestSimplify)) {
    const SupportRequestSimplify* simplify = (SupportRequestSimplify*)request;
    add_sources_to_plan(simplify->root, simplify->fcall);
  }
  PG_RETURN_POINTER(NULL);
}
