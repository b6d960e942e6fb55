#include "pg/scan/executor.h"

#include "nodes/makefuncs.h"
#include "utils/ruleutils.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

static void show(const char* label, void* expression, List* context, ExplainState* explain) {
  if (expression == NULL) return;
  if (IsA(expression, List)) expression = make_ands_explicit(expression);
  ExplainPropertyText(label, deparse_expression(expression, context, explain->verbose, false),
                      explain);
}

/*
 * PostgreSQL itself shows the filter, and how many rows that has removed. Hidden rows take part in
 * the choice of the algorithm, and that decides how many of the visible rows are tested.
 */
void explain_scan(CustomScanState* node, List* ancestors, ExplainState* explain) {
  const NearestScan* scan = (NearestScan*)node;
  List* context = set_deparse_context_plan(explain->deparse_cxt, node->ss.ps.plan, ancestors);
  show("Policy", plan_expression(node, EXPR_POLICIES), context, explain);
  show("Order By", cost_call_of(node), context, explain);
  show("Cost Filter", plan_expression(node, EXPR_COST_FILTER), context, explain);

  const Instrumentation* counts = node->ss.ps.instrument;
  if (!explain->analyze || !scan->shows_work || counts == NULL || counts->nloops == 0) return;
  if (counts->nfiltered2 > 0)
    ExplainPropertyFloat("Rows Removed by Cost Filter", NULL, counts->nfiltered2 / counts->nloops,
                         0, explain);
  const char* algorithm =
      scan->candidates.is_unusable ? "sort" : candidates_algorithm(&scan->candidates);
  if (algorithm != NULL) ExplainPropertyText("Algorithm", algorithm, explain);
}
