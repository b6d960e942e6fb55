/* The rows of the view roadknn_cache. */
#include "pg/cache/leases.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "pg/live/backend_cache.h"
#include "pg/source/names.h"
#include "pg/source/registry.h"

static bool sees_all_rows(const SourceSpec* spec) {
  return get_rel_relkind(spec->relation) != '\0' && may_read(spec) &&
         check_enable_rls(spec->relation, InvalidOid, true) != RLS_ENABLED;
}

/* False if the caller may not know of the source's parts: even their sizes tell of its rows. */
static bool name_source(uint64 id, Datum* name, bool* is_null) {
  *is_null = id == 0;
  if (id == 0) return true;
  const SourceSpec* found = registry_by_id(id);
  if (found == NULL) return false;
  const SourceSpec* spec = copy_spec(found);
  *name = CStringGetTextDatum(spec->name);
  const SourceSpec* turns = registry_turns_of(spec);
  return sees_all_rows(spec) && (turns == NULL || sees_all_rows(turns));
}

PG_FUNCTION_INFO_V1(roadknn_cache_parts);
Datum roadknn_cache_parts(PG_FUNCTION_ARGS) {
  InitMaterializedSRF(fcinfo, 0);
  const ReturnSetInfo* result = (ReturnSetInfo*)fcinfo->resultinfo;
  directory_open();
  backend_cache_begin_statement();

  List* parts = list_concat(directory_list(), private_parts());
  ListCell* cell;
  foreach (cell, parts) {
    const Part* part = lfirst(cell);
    bool is_inbound = part->id.network != 0 && part->id.variant == 1;
    Datum values[] = {
        0,
        0,
        CStringGetTextDatum(psprintf("%s%s", part->id.name, is_inbound ? "_inbound" : "")),
        UInt64GetDatum(part->bytes),
        UInt64GetDatum(part->builds),
        UInt64GetDatum(part->hits),
        BoolGetDatum(part->serial != 0)};
    bool nulls[lengthof(values)] = {false};
    if (name_source(part->id.network, &values[0], &nulls[0]) &&
        name_source(part->id.pois, &values[1], &nulls[1]))
      tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
  }
  PG_RETURN_NULL();
}
