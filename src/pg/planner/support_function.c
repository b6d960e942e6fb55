/* The planner support function of every query: it estimates rows, and finds the call's sources. */
#include "pg/source/names.h"

#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/planner/plan_sources.h"
#include "pg/source/avoiding_text.h"
#include "pg/support/arguments.h"

#define UNKNOWN_K 10
#define UNKNOWN_SIZE 1000

/* The argument of that name, folded as far as it can be; NULL if the function has none. */
static Node* argument(PlannerInfo* root, const FuncExpr* call, const char* name) {
  ArgumentNames names = argument_names_of(call->funcid);
  int position = argument_position(&names, name);
  if (position == NO_ARGUMENT || position >= list_length(call->args)) return NULL;
  Node* node = list_nth(call->args, position);
  return root != NULL && !IsA(node, Const) ? estimate_expression_value(root, node) : node;
}

static const Const* constant(const Node* node) {
  return node != NULL && IsA(node, Const) ? (const Const*)node : NULL;
}

/* The name or query of the source that an argument gives, whatever it avoids; NULL if unknown. */
static const char* constant_text(const Node* node) {
  if (node != NULL && is_funcclause(node) &&
      is_own_function(((const FuncExpr*)node)->funcid, "roadknn_avoiding", "roadknn_avoiding"))
    return constant_text(linitial(((const FuncExpr*)node)->args));
  const Const* given = constant(node);
  if (given == NULL || given->constisnull || given->consttype != TEXTOID) return NULL;
  return open_network_name(TextDatumGetCString(given->constvalue));
}

/* The table that an argument names; InvalidOid if that cannot be told, or it is no table. */
static Oid table_named(const Node* node) {
  const char* name = constant_text(node);
  const SourceSpec* registration;
  return name == NULL || is_query(name) ? InvalidOid : find_source(name, &registration);
}

static double size_of(const Node* locations) {
  if (IsA(locations, ArrayExpr)) return list_length(((const ArrayExpr*)locations)->elements);
  if (exprType(locations) != TEXTOID && !type_is_array(exprType(locations))) return 1;
  const Const* array = constant(locations);
  if (array != NULL && !array->constisnull && type_is_array(array->consttype)) {
    ArrayType* value = DatumGetArrayTypeP(array->constvalue);
    return ArrayGetNItems(ARR_NDIM(value), ARR_DIMS(value));
  }
  HeapTuple table = SearchSysCache1(RELOID, ObjectIdGetDatum(table_named(locations)));
  if (table == NULL) return UNKNOWN_SIZE;
  double rows = ((Form_pg_class)GETSTRUCT(table))->reltuples;
  ReleaseSysCache(table);
  return rows > 0 ? rows : UNKNOWN_SIZE;
}

static double estimate_rows(PlannerInfo* root, const FuncExpr* call) {
  const Node* k = argument(root, call, "k");
  if (k == NULL) {
    const Node* limits = argument(root, call, "max_costs");
    if (limits != NULL) return size_of(argument(root, call, "origins")) * size_of(limits);
    if (argument(root, call, "with_lengths") != NULL)
      return size_of(argument(root, call, "origins"));
    if (strcmp(get_func_name(call->funcid), "knn_catchments") == 0)
      return size_of(argument(root, call, "network"));
    const Node* targets = argument(root, call, "targets");
    return targets != NULL ? size_of(targets) : -1;
  }

  const Node* candidates = argument(root, call, "candidates");
  double rows = UNKNOWN_K;
  if (constant(k) != NULL)
    rows = constant(k)->constisnull
               ? size_of(candidates != NULL ? candidates : argument(root, call, "pois"))
               : DatumGetInt32(constant(k)->constvalue);
  if (strstr(get_func_name(call->funcid), "_join") != NULL)
    rows *= size_of(argument(root, call, "origins"));
  return Max(rows, 1);
}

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
    bool is_null = constant(source) != NULL && constant(source)->constisnull;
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
