/* The core checks the network. What only the table's own values can show is checked here. */
#include "pg/source/diagnostics.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/source/directions.h"
#include "pg/source/fields.h"
#include "pg/source/survey.h"
#include "pg/support/postgis.h"

enum { NULL_COST, MILLION, ODD_ONEWAY, FROM_TO, TRUE_FALSE, NO, DISTORTED, HEIGHTS, KINDS };

static const struct {
  const char *severity, *name, *hint;
} problems[KINDS] = {
    [NULL_COST] = {"warning", "NULL costs",
                   "NULL closes a direction. If the time is only unknown, fill it in, or use a "
                   "length as the cost."},
    [MILLION] =
        {"warning", "costs of exactly 1000000",
         "osm2po marks a closed direction so, but this does not look like its table, and "
         "they count as real costs. If they mean closed, register with closed_cost => 1000000."},
    [ODD_ONEWAY] = {"warning", "unknown oneway values",
                    "These rows run both ways. " KNOWN_ONEWAYS
                    " List any others in oneway_values."},
    [FROM_TO] = {"warning", "oneway values F and T without B",
                 "F is read as forward and T as backward. If they mean false and true, make the "
                 "column a boolean."},
    [TRUE_FALSE] = {"error", "oneway values f and t beside b",
                    "f is read as false and t as true. If they mean forward and backward, write "
                    "them in capitals."},
    [NO] =
        {"warning", "oneway value N beside FT and TF",
         "N is read as two-way. If it means no travel, list it under \"closed\" in oneway_values."},
    [DISTORTED] = {"warning", "lines in a projection that distorts lengths",
                   "Its unit is over 3% off on the ground here, and so are measured lengths and "
                   "snapping. Transform the lines to SRID 4326, or to a local projection."},
    [HEIGHTS] = {"warning", "levels that look like heights", HEIGHTS_FOR_LEVELS_HINT},
};

typedef struct Diagnosis {
  RkFinding found[KINDS];
  bool has_both, has_ft; /* among the oneway values */
  Survey* survey;
  const RkEdgeLayout* projected; /* until its scale has been tried at the first line */
  bool is_distorted;
} Diagnosis;

static void tally(const Reader* reader, int kind) {
  count_edge(&((Diagnosis*)reader->state)->found[kind], reader);
}

static void diagnose_costs(const Reader* reader) {
  bool has_null = false, has_million = false;
  for (int role = ROLE_COST; role <= ROLE_BACKWARD_OPEN; role++) {
    if (has_value(reader, role))
      has_million |= number_value(value_of(reader, role), reader->type[role]) == OSM2PO_CLOSED;
    else
      has_null |= role <= ROLE_REVERSE_COST && has_role(reader->spec, role);
  }
  if (has_null) tally(reader, NULL_COST);
  const SourceSpec* spec = reader->spec;
  if (has_million && spec->closed_cost != OSM2PO_CLOSED && !spec->closes_above)
    tally(reader, MILLION);
}

static void diagnose_oneway(const Reader* reader) {
  Diagnosis* diagnosis = reader->state;
  Datum value = value_of(reader, ROLE_ONEWAY);
  Oid type = reader->type[ROLE_ONEWAY];
  if (oneway_value(reader->oneway_codes, value, type) == ONEWAY_UNKNOWN) tally(reader, ODD_ONEWAY);
  if (reader->oneway_codes != NIL) return;
  const char* word = trimmed(value_as_text(value, type));
  if (strcmp(word, "F") == 0 || strcmp(word, "T") == 0) tally(reader, FROM_TO);
  if (strcmp(word, "f") == 0 || strcmp(word, "t") == 0) tally(reader, TRUE_FALSE);
  if (pg_strcasecmp(word, "N") == 0) tally(reader, NO);
  diagnosis->has_both |= pg_strcasecmp(word, "B") == 0;
  diagnosis->has_ft |= pg_strcasecmp(word, "FT") == 0 || pg_strcasecmp(word, "TF") == 0;
}

static void diagnose_projection(Reader* reader) {
  Diagnosis* diagnosis = reader->state;
  if (diagnosis->projected != NULL) {
    RkShape line = shape_of(reader, read_lines);
    if (line.count == 0) return;
    diagnosis->is_distorted = distortion_at(line.points[0], diagnosis->projected) > 0.03;
    diagnosis->projected = NULL;
  }
  if (diagnosis->is_distorted) tally(reader, DISTORTED);
}

static void diagnose_row(Reader* reader) {
  if (has_value(reader, ROLE_GEOM)) diagnose_projection(reader);
  diagnose_costs(reader);
  if (has_heights_for_levels(reader)) tally(reader, HEIGHTS);
  if (has_value(reader, ROLE_ONEWAY)) diagnose_oneway(reader);
  RkEdge edge = edge_of_row(reader);
  survey_row(((Diagnosis*)reader->state)->survey, reader, &edge);
}

/* The type of a column that the caller may read, or none. A query has no other columns. */
static Oid other_column(const SourceSpec* spec, const char* name) {
  if (spec->query != NULL ||
      pg_class_aclcheck(spec->relation, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
    return InvalidOid;
  AttrNumber column = get_attnum(spec->relation, name);
  return column > 0 ? getBaseType(get_atttype(spec->relation, column)) : InvalidOid;
}

/* Appends to `findings`, and returns the oversights among them. */
static List* diagnose_rows(SourceSpec* probe, const RkEdgeLayout* projected, RkFindings* findings) {
  Diagnosis diagnosis = {.survey = survey_begin(), .projected = projected};
  for (int kind = 0; kind < KINDS; kind++)
    diagnosis.found[kind] = (RkFinding){.severity = problems[kind].severity,
                                        .problem = problems[kind].name,
                                        .hint = problems[kind].hint};
  read_source(probe, NULL, diagnose_row, &diagnosis);

  diagnosis.found[diagnosis.has_both ? FROM_TO : TRUE_FALSE].count = 0;
  if (!diagnosis.has_ft) diagnosis.found[NO].count = 0;
  for (int kind = 0; kind < KINDS; kind++)
    if (diagnosis.found[kind].count > 0) findings->all[findings->count++] = diagnosis.found[kind];

  List* oversights = survey_end(diagnosis.survey);
  ListCell* cell;
  foreach (cell, oversights) findings->all[findings->count++] = ((Oversight*)lfirst(cell))->finding;
  if (diagnosis.found[NO].count > 0) {
    Oversight* closed =
        new_oversight(problems[NO].severity, problems[NO].name, "oneway_values", problems[NO].hint);
    oversights = lappend(oversights, closed);
  }
  return oversights;
}

static int gravity(const RkFinding* finding) {
  return strcmp(finding->severity, "error") == 0 ? 2 : strcmp(finding->severity, "warning") == 0;
}

static int worst_first(const void* a, const void* b) {
  int difference = gravity(b) - gravity(a);
  return difference != 0 ? difference
                         : strcmp(((const RkFinding*)a)->problem, ((const RkFinding*)b)->problem);
}

List* diagnose_network(const SourceSpec* spec, RkNetwork* network, RkCheck check,
                       bool tries_projection, RkFindings* findings) {
  RkEdgeLayout layout = rk_network_info(network).layout;
  const RkEdgeLayout* projected = tries_projection && layout.frame == RK_PLANAR ? &layout : NULL;
  SourceSpec* probe = copy_spec(spec);
  probe->is_probe = probe->reads_all_columns = true;
  List* oversights = diagnose_rows(probe, projected, findings);
  check.one_way_rows = rows_run_one_way(probe); /* a query has its columns only now */
  CORE(rk_check(network, &check, findings));
  qsort(findings->all, findings->count, sizeof(RkFinding), worst_first);
  return oversights;
}

static void warn_of_one_way_rows(const SourceSpec* spec, RkNetwork* network) {
  const uint64 sizeable = 100;
  uint64 joined = rk_network_info(network).vertices;
  if (!rows_run_one_way(spec) || joined < sizeable) return;
  uint64 reachable;
  CORE(rk_network_largest_component(network, &reachable)); /* which snapping needs anyway */
  if (2 * reachable < joined) CORE(rk_network_mainland(network, &joined, &reachable));
  if (2 * reachable >= joined) return;
  ereport(
      WARNING, errcode(ERRCODE_WARNING),
      errmsg("most of %s is unreachable, because each row is read as one-way", spec_label(spec)),
      errdetail("At most " UINT64_FORMAT " of the " UINT64_FORMAT
                " vertices in its largest part can all reach one another.",
                reachable, joined),
      errhint("If the rows are two-way streets, register it with directed => false, or add a "
              "reverse_cost column and register it again."));
}

/* Registration says this itself. Here it is for osm2pgrouting's table, taken as it is. */
static void tell_of_degrees(const SourceSpec* spec, RkNetwork* network) {
  if (spec->token != 0 || strcmp(spec->column[ROLE_COST], "cost") != 0 ||
      !OidIsValid(other_column(spec, "length_m")))
    return;
  RkFindings findings = {0};
  CORE(rk_check(network, &(RkCheck){.costs = true}, &findings));
  for (int i = 0; i < findings.count; i++)
    if (strcmp(findings.all[i].severity, "error") == 0)
      ereport(NOTICE, errmsg("%s has %s", spec_label(spec), findings.all[i].problem),
              errhint("%s", findings.all[i].hint));
}

void warn_of_misreading(const SourceSpec* spec, RkNetwork* network) {
  warn_of_one_way_rows(spec, network);
  tell_of_degrees(spec, network);
}
