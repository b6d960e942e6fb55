/*
 * The library writes its three tables directly. This file handles what writes them in SQL: a
 * restore, logical replication, or an administrator who tidies up.
 */
#include "pg/live/change_log.h"

#include "commands/trigger.h"
#include "executor/tuptable.h"
#include "replication/logicalworker.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "pg/support/catalog.h"

/*
 * The input function of roadknn_relation. It is that of regclass, except that a table which does
 * not exist is read as OID 0. An error would fail the COPY, and lose all the other registrations.
 */
PG_FUNCTION_INFO_V1(roadknn_relation_in);
Datum roadknn_relation_in(PG_FUNCTION_ARGS) {
  const char* name = PG_GETARG_CSTRING(0);
  if (strcmp(name, "-") == 0 || strspn(name, "0123456789") == strlen(name))
    return DirectFunctionCall1(regclassin, CStringGetDatum(name));

  LOCAL_FCINFO(lookup, 1);
  InitFunctionCallInfoData(*lookup, NULL, 1, InvalidOid, NULL, NULL);
  lookup->args[0] = (NullableDatum){CStringGetTextDatum(name), false};
  Datum table = to_regclass(lookup);
  if (!lookup->isnull) return table;
  if (!IsLogicalWorker())
    ereport(
        WARNING, errcode(ERRCODE_UNDEFINED_TABLE),
        errmsg("a roadknn registration is left out or unusable, because relation %s does not exist",
               name));
  PG_RETURN_OID(InvalidOid);
}

/* Whether the registered table, in the first column, does not exist. A network that lacks only its
 * turns is kept, and refuses queries. Without the registration, its name could mean the plain table
 * of edges, whose routes obey no rule. */
static bool names_missing_table(TupleTableSlot* row) {
  bool is_null;
  Datum table = slot_getattr(row, 1, &is_null);
  return !is_null && !OidIsValid(DatumGetObjectId(table));
}

/* A data-only restore may bring a registration that the database has. The one that is there stays,
 * because the table's triggers carry its token. */
static bool is_registered_already(Relation registrations, TupleTableSlot* row) {
  slot_getallattrs(row);
  if (row->tts_isnull[0] || row->tts_isnull[1]) return false;
  const char* name = TextDatumGetCString(row->tts_values[1]);
  bool found = false, is_null;
  KeyScan scan = scan_by_primary_key(RelationGetRelid(registrations), 1, F_OIDEQ,
                                     row->tts_values[0], SnapshotSelf);
  for (HeapTuple old; !found && (old = scan_next(&scan)) != NULL;) {
    Datum old_name = heap_getattr(old, 2, RelationGetDescr(registrations), &is_null);
    found = strcmp(TextDatumGetCString(old_name), name) == 0;
  }
  scan_end(&scan);
  if (found) ereport(NOTICE, errmsg("\"%s\" is registered with roadknn already, skipping", name));
  return found;
}

/* A reader that has not seen a deleted entry yet would miss that change, so it is told to read the
 * whole source. fn_extra lists the sources for which this statement has done so. */
static void make_up_for_entry(FmgrInfo* function, TupleTableSlot* entry) {
  bool is_null;
  uint64 source = DatumGetUInt64(slot_getattr(entry, 1, &is_null));
  List* done = function->fn_extra;
  ListCell* cell;
  foreach (cell, done)
    if (*(const uint64*)lfirst(cell) == source) return;

  log_entries_lost(source);
  MemoryContext outer = MemoryContextSwitchTo(function->fn_mcxt);
  function->fn_extra = lappend(done, memcpy(palloc(sizeof source), &source, sizeof source));
  MemoryContextSwitchTo(outer);
}

/* The BEFORE ROW trigger of all three tables. Returning NULL skips the row. */
PG_FUNCTION_INFO_V1(roadknn_screen_row);
Datum roadknn_screen_row(PG_FUNCTION_ARGS) {
  const TriggerData* data = (TriggerData*)fcinfo->context;
  const Oid* own = catalog()->table;
  if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_FOR_ROW(data->tg_event) ||
      !TRIGGER_FIRED_BEFORE(data->tg_event) || !is_own_table(RelationGetRelid(data->tg_relation)))
    elog(ERROR, "not called as a BEFORE ROW trigger on a table of roadknn");

  /* A publication FOR ALL TABLES sends the publisher's rows, which mean nothing here. */
  if (IsLogicalWorker()) return PointerGetDatum(NULL);

  Oid table = RelationGetRelid(data->tg_relation);
  bool inserts = TRIGGER_FIRED_BY_INSERT(data->tg_event);
  if (table == own[TABLE_CHANGES] && !inserts) make_up_for_entry(fcinfo->flinfo, data->tg_trigslot);
  if (table == own[TABLE_REGISTRATIONS] && inserts &&
      (names_missing_table(data->tg_trigslot) ||
       is_registered_already(data->tg_relation, data->tg_trigslot)))
    return PointerGetDatum(NULL);
  return PointerGetDatum(TRIGGER_FIRED_BY_UPDATE(data->tg_event) ? data->tg_newtuple
                                                                 : data->tg_trigtuple);
}
