#include "pg/functions/notice.h"

#include <math.h>

#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "pg/live/fingerprint.h"
#include "pg/source/diagnostics.h"
#include "pg/source/registry.h"
#include "pg/source/survey.h"

static void describe_columns(StringInfo text, const SourceSpec* spec) {
  const char* separator = "Columns:";
  for (int role = 0; role < ROLE_COUNT; role++) {
    if (!has_role(spec, role) || role == ROLE_FORWARD_OPEN || role == ROLE_BACKWARD_OPEN) continue;
    appendStringInfo(text, "%s %s = %s", separator, roles[role].name,
                     quote_identifier(spec->column[role]));
    separator = ",";
  }
  appendStringInfoChar(text, '.');
}

static const char* direction_rule(const SourceSpec* spec) {
  if (!spec->directed) return "An edge that is open either way is open both ways.";
  if (has_role(spec, ROLE_ONEWAY) &&
      (has_role(spec, ROLE_REVERSE_COST) || has_role(spec, ROLE_FORWARD_OPEN)))
    return "A direction is open if its cost and the oneway column both say so.";
  if (has_role(spec, ROLE_REVERSE_COST)) return "The two cost columns give the directions.";
  if (has_role(spec, ROLE_FORWARD_OPEN))
    return psprintf("Columns %s and %s say which directions are closed.",
                    quote_identifier(spec->column[ROLE_FORWARD_OPEN]),
                    quote_identifier(spec->column[ROLE_BACKWARD_OPEN]));
  if (has_role(spec, ROLE_ONEWAY)) return "The oneway column gives the directions.";
  return rows_run_one_way(spec) ? "Each row runs one way." : "Each row runs both ways.";
}

static void describe_tracking(StringInfo text, const SourceSpec* spec) {
  if (compute_fingerprint(spec, GetActiveSnapshot()).tracking == NOT_TRACKABLE)
    appendStringInfoString(
        text,
        "\nIt is read anew by every statement, because changes to views, foreign "
        "tables and tables with children cannot be tracked.");
}

/* Whoever registers a table again, for other costs, may expect its turn rules to come along. */
static void describe_missing_turns(StringInfo text, const SourceSpec* spec) {
  List* siblings = registry_of_table(spec->relation);
  ListCell* cell;
  foreach (cell, siblings) {
    const SourceSpec* other = lfirst(cell);
    if (registry_turns_of(other) == NULL) continue;
    appendStringInfo(text, "\nIt ignores the turn rules of %s (see the argument turns).",
                     spec_label(other));
    return;
  }
}

/* Says nothing of a table that has no rules of the road. */
static void describe_rules(StringInfo text, const SourceSpec* spec) {
  const SourceSpec* turns = registry_turns_of(spec);
  if (turns != NULL) {
    appendStringInfo(text, "\nThe %s %s. ", spec_label(turns),
                     has_role(turns, ROLE_COST) ? "prices or forbids its paths"
                                                : "has no cost column, so it forbids its paths");
    describe_columns(text, turns);
    describe_tracking(text, turns);
  } else {
    describe_missing_turns(text, spec);
  }
  double u_turn_cost = u_turn_cost_of(spec);
  if (isinf(u_turn_cost))
    appendStringInfoString(text, "\nU-turns are forbidden, except where there is no other way on.");
  else if (u_turn_cost > 0)
    appendStringInfo(text, "\nA U-turn costs %g.", u_turn_cost);
}

/* Returns the hint, or NULL if nothing was found. */
static const char* describe_findings(StringInfo text, const SourceSpec* spec, RkNetwork* network) {
  RkFindings findings = {0};
  List* oversights = diagnose_network(
      spec, network,
      (RkCheck){.costs = true, .connections = true, .line_ends = true, .turns = true}, false,
      &findings);
  warn_of_oversights(spec, oversights);
  if (findings.count == 0) return NULL;
  for (int i = 0; i < findings.count; i++)
    appendStringInfo(text, "%s %s (" UINT64_FORMAT ")", i == 0 ? "\nFound:" : ",",
                     findings.all[i].problem, findings.all[i].count);
  appendStringInfoChar(text, '.');
  const char* pointer = "roadknn_check gives examples and hints.";
  if (strcmp(findings.all[0].severity, "error") != 0) return pointer;
  return psprintf("%s\n%s", findings.all[0].hint, pointer);
}

void notice_network(const SourceSpec* spec, RkNetwork* network) {
  StringInfoData detail;
  initStringInfo(&detail);
  describe_columns(&detail, spec);
  appendStringInfo(&detail, "\n%s", direction_rule(spec));
  if (!has_role(spec, ROLE_SOURCE))
    appendStringInfoString(&detail, " Lines join where they share a coordinate.");
  if (has_speeds(spec))
    appendStringInfoString(&detail, " The cost is seconds: metres over speed.");
  else if (!has_role(spec, ROLE_COST))
    appendStringInfoString(&detail, " The cost is the line's length.");
  if (spec->oneway_values != NULL)
    appendStringInfo(&detail, "\nThe oneway values are %s.",
                     JsonbToCString(NULL, &spec->oneway_values->root, 0));
  if (spec->matching != NULL)
    appendStringInfo(&detail, "\nOnly rows that match %s are read.",
                     JsonbToCString(NULL, &spec->matching->root, 0));
  describe_tracking(&detail, spec);
  describe_rules(&detail, spec);
  const char* hint = describe_findings(&detail, spec, network);

  RkNetworkInfo info = rk_network_info(network);
  ereport(NOTICE,
          errmsg("%s has " UINT64_FORMAT " edges and " UINT64_FORMAT " vertices", spec_label(spec),
                 info.rows, info.vertices),
          errdetail("%s", detail.data), hint != NULL ? errhint("%s", hint) : 0);
}

void notice_pois(const SourceSpec* spec, const RkPois* pois) {
  StringInfoData detail;
  initStringInfo(&detail);
  describe_columns(&detail, spec);
  describe_tracking(&detail, spec);
  ereport(NOTICE, errmsg("%s has " UINT64_FORMAT " POIs", spec_label(spec), rk_pois_count(pois)),
          errdetail("%s", detail.data));
}
