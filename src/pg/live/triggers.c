/*
 * The row trigger's arguments are the registration's token, its id column or '' if it has none, and
 * the other columns that it reads. The TRUNCATE trigger has only the token.
 */
#include "pg/live/triggers.h"

#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"

#include "pg/source/registry.h"
#include "pg/support/catalog.h"

#define ROW_EVENTS (TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)

bool can_have_triggers(Oid relation) {
  char kind = get_rel_relkind(relation);
  return kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE;
}

static char* trigger_name(const SourceSpec* spec, TriggerRole role) {
  return psprintf("roadknn_%d%s", spec->token, role == TRUNCATE_TRIGGER ? "_truncate" : "");
}

static List* arguments(const SourceSpec* spec, TriggerRole role) {
  List* list = list_make1(psprintf("%d", spec->token));
  if (role == TRUNCATE_TRIGGER) return list;
  if (!has_role(spec, ROLE_ID)) list = lappend(list, pstrdup(""));
  return list_concat(list, used_columns(spec));
}

static void create_trigger(const SourceSpec* spec, TriggerRole role) {
  CreateTrigStmt* statement = makeNode(CreateTrigStmt);
  statement->replace = true;
  statement->trigname = trigger_name(spec, role);
  statement->row = role == ROW_TRIGGER;
  statement->timing = TRIGGER_TYPE_AFTER;
  statement->events = role == ROW_TRIGGER ? ROW_EVENTS : TRIGGER_TYPE_TRUNCATE;
  statement->funcname = list_make1(makeString(get_func_name(catalog()->track_function)));
  List* values = arguments(spec, role);
  ListCell* cell;
  foreach (cell, values) statement->args = lappend(statement->args, makeString(lfirst(cell)));

  ObjectAddress trigger = CreateTriggerFiringOn(
      statement, NULL, spec->relation, InvalidOid, InvalidOid, InvalidOid,
      catalog()->track_function, InvalidOid, NULL, false, false, TRIGGER_FIRES_ALWAYS);
  CommandCounterIncrement();

  /* So that DROP EXTENSION needs no CASCADE. */
  ObjectAddress extension;
  ObjectAddressSet(extension, ExtensionRelationId, catalog()->extension);
  if (getAutoExtensionsOfObject(TriggerRelationId, trigger.objectId) == NIL)
    recordDependencyOn(&trigger, &extension, DEPENDENCY_AUTO_EXTENSION);
  CommandCounterIncrement();
}

void create_triggers(const SourceSpec* spec) {
  if (!can_have_triggers(spec->relation)) return;
  create_trigger(spec, ROW_TRIGGER);
  create_trigger(spec, TRUNCATE_TRIGGER);
}

void drop_triggers(const SourceSpec* spec) {
  for (int role = ROW_TRIGGER; role <= TRUNCATE_TRIGGER; role++) {
    ObjectAddress trigger;
    ObjectAddressSet(trigger, TriggerRelationId,
                     get_trigger_oid(spec->relation, trigger_name(spec, role), true));
    if (OidIsValid(trigger.objectId)) performDeletion(&trigger, DROP_RESTRICT, 0);
    CommandCounterIncrement();
  }
}

/* Call this only after ALTER TABLE on the table, whose lock makes it safe to update pg_trigger. */
void fire_always(Oid table) {
  LockRelationOid(TriggerRelationId, RowExclusiveLock);
  KeyScan scan = scan_begin(TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid,
                            F_OIDEQ, ObjectIdGetDatum(table), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    const FormData_pg_trigger* trigger = (Form_pg_trigger)GETSTRUCT(row);
    if ((trigger->tgfoid != catalog()->track_function && !is_own_table(table)) ||
        trigger->tgenabled != TRIGGER_FIRES_ON_ORIGIN ||
        !TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data)))
      continue;
    HeapTuple copy = heap_copytuple(row);
    ((Form_pg_trigger)GETSTRUCT(copy))->tgenabled = TRIGGER_FIRES_ALWAYS;
    CatalogTupleUpdate(scan.table, &copy->t_self, copy);
    CacheInvalidateRelcacheByRelid(table);
  }
  scan_end(&scan);
  CommandCounterIncrement();
}

static bool has_arguments(HeapTuple row, TupleDesc columns, List* expected) {
  bool is_null;
  const bytea* packed =
      DatumGetByteaPP(heap_getattr(row, Anum_pg_trigger_tgargs, columns, &is_null));
  if (((Form_pg_trigger)GETSTRUCT(row))->tgnargs != list_length(expected)) return false;
  const char* next = VARDATA_ANY(packed);
  ListCell* cell;
  foreach (cell, expected) {
    if (strcmp(next, lfirst(cell)) != 0) return false;
    next += strlen(next) + 1;
  }
  return true;
}

TriggerRole working_trigger(const SourceSpec* spec, HeapTuple row, TupleDesc columns) {
  const FormData_pg_trigger* trigger = (Form_pg_trigger)GETSTRUCT(row);
  if (trigger->tgfoid != catalog()->track_function || trigger->tgenabled != TRIGGER_FIRES_ALWAYS ||
      trigger->tgdeferrable || trigger->tgattr.dim1 != 0 ||
      !heap_attisnull(row, Anum_pg_trigger_tgqual, columns))
    return NOT_OURS;
  TriggerRole role = trigger->tgtype == (TRIGGER_TYPE_ROW | ROW_EVENTS) ? ROW_TRIGGER
                     : trigger->tgtype == TRIGGER_TYPE_TRUNCATE         ? TRUNCATE_TRIGGER
                                                                        : NOT_OURS;
  return role != NOT_OURS && has_arguments(row, columns, arguments(spec, role)) ? role : NOT_OURS;
}

char trigger_state(const SourceSpec* spec) {
  char state = TRIGGER_DISABLED;
  const char* name = trigger_name(spec, ROW_TRIGGER);
  KeyScan scan = scan_begin(TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid,
                            F_OIDEQ, ObjectIdGetDatum(spec->relation), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    const FormData_pg_trigger* trigger = (Form_pg_trigger)GETSTRUCT(row);
    if (strcmp(NameStr(trigger->tgname), name) == 0) state = trigger->tgenabled;
  }
  scan_end(&scan);
  return state;
}

/* A table of turns stays registered when a dump has left out its network. */
static bool is_in_use(uint64 source) {
  const SourceSpec* spec = registry_by_id(source);
  return spec != NULL &&
         (spec->kind != SOURCE_TURNS || registry_network_of(copy_spec(spec)) != NULL);
}

List* leftover_tokens(Oid table) {
  static const char prefix[] = "roadknn_";
  List* tokens = NIL;
  KeyScan scan = scan_begin(TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid,
                            F_OIDEQ, ObjectIdGetDatum(table), NULL);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    const FormData_pg_trigger* trigger = (Form_pg_trigger)GETSTRUCT(row);
    const char* name = NameStr(trigger->tgname);
    if (trigger->tgfoid != catalog()->track_function || OidIsValid(trigger->tgparentid) ||
        strncmp(name, prefix, strlen(prefix)) != 0)
      continue;
    int32 token = (int32)strtol(name + strlen(prefix), NULL, 10);
    if (token > 0 && !is_in_use(source_id(table, token)))
      tokens = list_append_unique_int(tokens, token);
  }
  scan_end(&scan);
  return tokens;
}
