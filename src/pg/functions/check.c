/*
 * roadknn_check. It does not go through call.c, which would warn of the very problems that this
 * function returns as rows.
 */
#include "pg/functions/statement.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"

#include "pg/functions/avoiding.h"
#include "pg/functions/rows.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/diagnostics.h"
#include "pg/source/key_names.h"
#include "pg/source/names.h"
#include "pg/source/reader.h"
#include "pg/source/table_keys.h"

static const RkPois* read_pois(const char* name, int32 srid, bool swapped) {
  SourceSpec* spec = resolve_source(name, SOURCE_POIS, NULL);
  RkPoiRows* rows = new_poi_rows();
  spec->is_probe = swapped;
  spec->has_settled_id = spec->token != 0; /* check_poi_ids() gives a row instead of a warning */
  if (swapped)
    read_swapped_places(spec, srid, add_poi_row, rows);
  else
    read_places(spec, NULL, srid, add_poi_row, rows);
  RkPois** pois = owned_slot(CurrentMemoryContext);
  CORE(rk_pois_build(rows, (RkOwner){0}, srid, pois));
  return *pois;
}

/* The column `examples` is of numbers, so the keys that they stand for go into the hint. */
static const char* hint_with_keys(const RkFinding* finding, List* specs) {
  StringInfoData numbers;
  initStringInfo(&numbers);
  for (int i = 0; i < finding->example_count; i++)
    appendStringInfo(&numbers, "%s" INT64_FORMAT, i > 0 ? ", " : "", finding->examples[i]);
  const char* keys = name_keys(numbers.data, specs);
  if (strcmp(keys, numbers.data) == 0) return finding->hint;
  return psprintf("%s Examples: %s.", finding->hint, keys);
}

static void put_finding(const ReturnSetInfo* result, const RkFinding* finding, List* specs) {
  const char* hint = hint_with_keys(finding, specs);
  if (finding->has_point)
    hint = psprintf("%s One is at (%.9g %.9g).", hint, finding->point.x, finding->point.y);
  RkValue examples = {.bytes = finding->examples, .size = finding->example_count * sizeof(int64)};
  Datum values[] = {CStringGetTextDatum(finding->severity), CStringGetTextDatum(finding->problem),
                    UInt64GetDatum(finding->count), to_datum(&examples, INT8ARRAYOID),
                    CStringGetTextDatum(hint)};
  bool nulls[lengthof(values)] = {false};
  tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

PG_FUNCTION_INFO_V1(roadknn_check);
Datum roadknn_check(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0))
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("network must not be NULL"));
  InitMaterializedSRF(fcinfo, 0);
  const char* name = TextDatumGetCString(PG_GETARG_DATUM(0));
  RkNetwork** network = owned_slot(CurrentMemoryContext);
  const char* open_name = open_network_name(name);
  statement_unedited_network(statement_in(fcinfo->flinfo->fn_mcxt), open_name, network);
  if (open_name != name) read_avoiding(name, *network, network);

  RkFindings findings = {0};
  RkCheck check = {.costs = true, .connections = true, .line_ends = true, .turns = true};
  if (!PG_ARGISNULL(1)) {
    const char* pois = TextDatumGetCString(PG_GETARG_DATUM(1));
    int32 srid = rk_network_info(*network).layout.srid;
    check.pois = read_pois(pois, srid, false);
    check.swapped_pois = read_pois(pois, srid, true);
    check_poi_ids(resolve_source(pois, SOURCE_POIS, NULL), &findings);
  }

  SourceSpec* spec = resolve_source(open_name, SOURCE_NETWORK, NULL);
  diagnose_network(spec, *network, check, true, &findings);
  List* specs = list_make1(spec);
  if (!PG_ARGISNULL(1))
    specs =
        lappend(specs, resolve_source(TextDatumGetCString(PG_GETARG_DATUM(1)), SOURCE_POIS, NULL));
  if (spec->turns.is_set) specs = lappend(specs, resolve_turns(spec));
  for (int i = 0; i < findings.count; i++)
    put_finding((ReturnSetInfo*)fcinfo->resultinfo, &findings.all[i], specs);
  PG_RETURN_VOID();
}
