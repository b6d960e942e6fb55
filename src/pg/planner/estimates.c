#include "pg/planner/estimates.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/source/avoiding_text.h"
#include "pg/source/names.h"
#include "pg/support/arguments.h"

#define UNKNOWN_K 10
#define UNKNOWN_SIZE 1000

/* Prices as multiples of cpu_operator_cost, which in a join stands for about 15 ns. */
#define SNAP_PRICE 22
#define LOOKUP_PRICE 8 /* if it were more, Memoize would be chosen where it loses */
#define NEIGHBOUR_PRICE 1
#define SETTLE_PRICE 2
#define OTHER_INDEX_FACTOR 10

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

const char* constant_text(const Node* node) {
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

double estimate_rows(PlannerInfo* root, const FuncExpr* call) {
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

static bool is_wavefront(const char* algorithm) {
  static const char* const prefixes[] = {"ine", "ier_astar", "bidirectional", "issmta",
                                         "lbc", "swh",       "voronoi"};
  for (size_t i = 0; i < lengthof(prefixes); i++)
    if (strncmp(algorithm, prefixes[i], strlen(prefixes[i])) == 0) return true;
  return false;
}

/* `auto` is priced with its indexes, since it builds them in any join that is long enough to care.
 */
Cost estimate_knn_price(PlannerInfo* root, const FuncExpr* call) {
  double rows = estimate_rows(root, call);
  double price = LOOKUP_PRICE + rows * NEIGHBOUR_PRICE;
  const Const* named = constant(argument(root, call, "algorithm"));
  const char* algorithm =
      named != NULL && !named->constisnull ? TextDatumGetCString(named->constvalue) : "auto";
  if (is_wavefront(algorithm)) {
    const Const* bound = constant(argument(root, call, "max_cost"));
    double most = bound != NULL && bound->constisnull ? 1 : SHARE_WITHIN_BOUND;
    double share = Min(rows / size_of(argument(root, call, "pois")), most);
    price += share * size_of(argument(root, call, "network")) * SETTLE_PRICE;
  } else if (strcmp(algorithm, "auto") != 0 && strcmp(algorithm, "hierarchy") != 0) {
    price *= OTHER_INDEX_FACTOR;
  }
  if (exprType(argument(root, call, "origin")) != INT8OID) price += SNAP_PRICE;
  return price * cpu_operator_cost;
}
