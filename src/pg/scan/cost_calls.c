#include "pg/scan/cost_calls.h"

#include "access/stratnum.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "pg/scan/scan.h"
#include "pg/source/keys.h"
#include "pg/source/registry.h"
#include "pg/support/arguments.h"

/* The column that an expression is, apart from relabelling or widening to bigint; or NULL. */
static Var* plain_column(Node* expression) {
  if (IsA(expression, RelabelType)) return plain_column((Node*)((RelabelType*)expression)->arg);
  if (IsA(expression, FuncExpr)) {
    const FuncExpr* cast = (FuncExpr*)expression;
    bool widens = cast->funcid == F_INT8_INT4 || cast->funcid == F_INT8_INT2;
    return widens ? plain_column(linitial(cast->args)) : NULL;
  }
  return IsA(expression, Var) && ((Var*)expression)->varattno > 0 ? (Var*)expression : NULL;
}

static bool has_placeholder(Node* node, void* unused) {
  if (node == NULL) return false;
  return IsA(node, PlaceHolderVar) || expression_tree_walker(node, has_placeholder, unused);
}

/* Whether the expression has one value for a whole scan of the table. */
static bool is_fixed(PlannerInfo* root, const RelOptInfo* rel, Node* expression) {
  return !bms_is_member((int)rel->relid, pull_varnos(root, expression)) &&
         !contain_volatile_functions(expression) && !contain_subplans(expression) &&
         !has_placeholder(expression, NULL);
}

static bool find_call(PlannerInfo* root, RelOptInfo* rel, Node* expression, CostCall* found) {
  if (!IsA(expression, FuncExpr)) return false;
  FuncExpr* call = (FuncExpr*)expression;
  if (list_length(call->args) != 3 || call->funcresulttype != FLOAT8OID ||
      !is_own_function(call->funcid, "network_cost", "roadknn_network_cost"))
    return false;

  for (int inbound = 0; inbound <= 1; inbound++) {
    Var* column = plain_column(list_nth(call->args, column_argument(inbound)));
    Node* others = (Node*)list_make2(list_nth(call->args, NETWORK_ARGUMENT),
                                     list_nth(call->args, fixed_argument(inbound)));
    if (column == NULL || !bms_equal(pull_varnos(root, (Node*)column), rel->relids) ||
        !is_fixed(root, rel, others))
      continue;
    *found = (CostCall){call, column, inbound, pull_varnos(root, others)};
    return true;
  }
  return false;
}

static bool is_ascending(const PathKey* key) {
#if PG_VERSION_NUM >= 180000
  bool ascending = key->pk_cmptype == COMPARE_LT;
#else
  bool ascending = key->pk_strategy == BTLessStrategyNumber;
#endif
  return ascending && !key->pk_nulls_first &&
         get_opfamily_member(key->pk_opfamily, FLOAT8OID, FLOAT8OID, BTLessStrategyNumber) ==
             Float8LessOperator;
}

/* The members of the class, with those that apply to `rel` as a branch of a UNION ALL. */
static List* members_for(EquivalenceClass* equals, const RelOptInfo* rel) {
#if PG_VERSION_NUM >= 180000
  List* members = NIL;
  EquivalenceMemberIterator iterator;
  setup_eclass_member_iterator(&iterator, equals, rel->relids);
  for (EquivalenceMember* member; (member = eclass_member_iterator_next(&iterator)) != NULL;)
    members = lappend(members, member);
  return members;
#else
  return equals->ec_members;
#endif
}

bool find_sort_call(PlannerInfo* root, RelOptInfo* rel, CostCall* found) {
  if (root->query_pathkeys == NIL) return false;
  const PathKey* key = linitial(root->query_pathkeys);
  List* members = members_for(key->pk_eclass, rel);
  ListCell* cell;
  foreach (cell, members)
    if (find_call(root, rel, (Node*)lfirst_node(EquivalenceMember, cell)->em_expr, found) &&
        bms_is_empty(found->outer))
      return is_ascending(key);
  return false;
}

bool find_bounded_call(PlannerInfo* root, RelOptInfo* rel, RestrictInfo* clause, CostCall* found) {
  if (!is_opclause(clause->clause)) return false;
  OpExpr* comparison = (OpExpr*)clause->clause;
  set_opfuncid(comparison);
  Oid function = comparison->opfuncid;
  bool cost_first = function == F_FLOAT8LE || function == F_FLOAT8LT || function == F_FLOAT84LE ||
                    function == F_FLOAT84LT;
  bool cost_last = function == F_FLOAT8GE || function == F_FLOAT8GT || function == F_FLOAT48GE ||
                   function == F_FLOAT48GT;
  if (!cost_first && !cost_last) return false;

  Node* bound = list_nth(comparison->args, cost_first ? 1 : 0);
  if (!find_call(root, rel, list_nth(comparison->args, cost_first ? 0 : 1), found) ||
      !is_fixed(root, rel, bound))
    return false;
  found->bound = (Expr*)bound;
  found->clause = clause;
  found->outer = bms_union(found->outer, pull_varnos(root, bound));
  return true;
}

static bool is_or_contains(Node* node, void* call) {
  if (node == NULL) return false;
  return equal(node, call) || expression_tree_walker(node, is_or_contains, call);
}

bool contains_call(Node* expression, FuncExpr* call) { return is_or_contains(expression, call); }

static bool equates_call(EquivalenceClass* equals, const RelOptInfo* rel, FuncExpr* call) {
  if (equals->ec_sources == NIL) return false; /* it is only a sort key */
  List* members = members_for(equals, rel);
  ListCell* cell;
  foreach (cell, members)
    if (contains_call((Node*)lfirst_node(EquivalenceMember, cell)->em_expr, call)) return true;
  return false;
}

bool has_other_cost_condition(PlannerInfo* root, const RelOptInfo* rel, const CostCall* cost) {
  List* clauses = list_concat_copy(rel->baserestrictinfo, rel->joininfo);
  ListCell* cell;
  foreach (cell, root->eq_classes) /* a join's equalities are only here */
    if (equates_call(lfirst(cell), rel, cost->call)) return true;
  foreach (cell, clauses) {
    const RestrictInfo* clause = lfirst(cell);
    if (clause != cost->clause && contains_call((Node*)clause->clause, cost->call)) return true;
  }
  return false;
}

/*
 * A POI's place is its edge_id, or else its vertex_id, or else its geometry, or else its lon and
 * lat. Only the first of those that the registration has is the place of every row that has it.
 */
static bool gives_network_cost(const SourceSpec* spec, AttrNumber column) {
  if (spec->kind != SOURCE_POIS || spec->matching != NULL || has_role(spec, ROLE_DELAY) ||
      has_role(spec, ROLE_EDGE_ID) || spec->entrances == ENTERED_AT_BOUNDARY)
    return false;
  Role place = has_role(spec, ROLE_VERTEX_ID) ? ROLE_VERTEX_ID : ROLE_GEOM;
  /* network_cost would read a vertex's text key as a number or a geometry. */
  if (is_text_key_type(getBaseType(get_atttype(spec->relation, column)))) return false;
  return has_role(spec, place) && get_attnum(spec->relation, spec->column[place]) == column &&
         get_attnum(spec->relation, spec->column[ROLE_ID]) != InvalidAttrNumber;
}

SourceSpec* registration_on(Oid table, AttrNumber column) {
  List* registrations = registry_of_table(table);
  ListCell* cell;
  foreach (cell, registrations)
    if (gives_network_cost(lfirst(cell), column)) return lfirst(cell);
  return NULL;
}
