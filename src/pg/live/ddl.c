/*
 * The event triggers that keep registrations in step with their tables: they follow renamed
 * columns, log the refresh of a materialized view, and remove the registrations of dropped tables.
 */
#include "pg/live/ddl.h"

#include "catalog/namespace.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_inherits.h"
#include "commands/event_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "pg/cache/directory.h"
#include "pg/live/change_log.h"
#include "pg/live/orders.h"
#include "pg/live/triggers.h"
#include "pg/source/registry.h"
#include "pg/support/catalog.h"

void remove_registration(const SourceSpec* spec) {
  const SourceSpec* turns = registry_turns_of(spec);
  if (turns != NULL) remove_registration(turns);
  registry_delete(spec);
  drop_triggers(spec);
  delete_log(spec_id(spec));
  delete_order(spec_id(spec));
  directory_remove_source(spec_id(spec));
}

bool remove_leftover_triggers(Oid table) {
  List* tokens = leftover_tokens(table);
  ListCell* cell;
  foreach (cell, tokens) {
    const SourceSpec* unused_turns = registry_by_id(source_id(table, lfirst_int(cell)));
    if (unused_turns != NULL) registry_delete(copy_spec(unused_turns));
    SourceSpec leftover = {.relation = table, .token = lfirst_int(cell)};
    drop_triggers(&leftover);
    delete_log(spec_id(&leftover));
  }
  return tokens != NIL;
}

/* A table, its partitions and its children. */
static List* tables_under(RangeVar* name) {
  Oid table = name != NULL ? RangeVarGetRelid(name, NoLock, true) : InvalidOid;
  return OidIsValid(table) ? find_all_inheritors(table, NoLock, NULL) : NIL;
}

static List* registrations_of(List* tables) {
  List* specs = NIL;
  ListCell* cell;
  foreach (cell, tables) specs = list_concat(specs, registry_of_table(lfirst_oid(cell)));
  return specs;
}

/* ALTER TYPE ... RENAME ATTRIBUTE ... CASCADE also renames a column of each table OF that type. */
static List* registrations_of_typed_tables(RangeVar* name) {
  Oid type = get_rel_type_id(RangeVarGetRelid(name, NoLock, true));
  if (!OidIsValid(type)) return NIL;
  ScanKeyData key;
  ScanKeyInit(&key, Anum_pg_class_reloftype, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(type));
  Relation classes = table_open(RelationRelationId, AccessShareLock);
  KeyScan scan = {classes, systable_beginscan(classes, InvalidOid, false, NULL, 1, &key)};
  List* tables = NIL;
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;)
    tables = list_concat_unique_oid(
        tables, find_all_inheritors(((Form_pg_class)GETSTRUCT(row))->oid, NoLock, NULL));
  scan_end(&scan);
  return registrations_of(tables);
}

/*
 * Recreates the triggers as a superuser, because the user's DDL must not fail for want of a right
 * on some partition. None of the user's code runs here.
 */
static void renew_triggers(const SourceSpec* spec) {
  Oid user;
  int context;
  GetUserIdAndSecContext(&user, &context);
  SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, context | SECURITY_LOCAL_USERID_CHANGE);
  create_triggers(spec);
  SetUserIdAndSecContext(user, context);
}

static void follow_rename(SourceSpec* spec, const char* from, const char* to) {
  if (!rename_column(spec, from, to)) return;
  registry_store(spec);
  if (trigger_state(spec) != TRIGGER_DISABLED) renew_triggers(spec);
}

static bool enables_triggers(const AlterTableStmt* statement) {
  ListCell* cell;
  foreach (cell, statement->cmds) {
    AlterTableType type = lfirst_node(AlterTableCmd, cell)->subtype;
    if (type == AT_EnableTrig || type == AT_EnableTrigAll || type == AT_EnableTrigUser) return true;
  }
  return false;
}

static void follow_command(Node* command) {
  ListCell* cell;
  if (IsA(command, RenameStmt)) {
    RenameStmt* rename = castNode(RenameStmt, command);
    if (rename->renameType != OBJECT_COLUMN && rename->renameType != OBJECT_ATTRIBUTE) return;
    List* specs = registrations_of(tables_under(rename->relation));
    if (rename->behavior == DROP_CASCADE)
      specs = list_concat(specs, registrations_of_typed_tables(rename->relation));
    foreach (cell, specs) follow_rename(lfirst(cell), rename->subname, rename->newname);
  } else if (IsA(command, RefreshMatViewStmt)) {
    List* specs = registrations_of(tables_under(castNode(RefreshMatViewStmt, command)->relation));
    foreach (cell, specs) log_everything_changed(spec_id(lfirst(cell)));
  } else if (IsA(command, AlterTableStmt) && enables_triggers(castNode(AlterTableStmt, command))) {
    List* tables = tables_under(castNode(AlterTableStmt, command)->relation);
    foreach (cell, tables) fire_always(lfirst_oid(cell));
  }
}

/* The network stays registered, and refuses queries. Its row must not keep the table's OID, which
 * could mean another table after a restore. */
static void forget_dropped_turns(const SourceSpec* turns) {
  SourceSpec* network = turns->kind == SOURCE_TURNS ? registry_network_of(turns) : NULL;
  if (network == NULL || get_rel_relkind(network->relation) == '\0') return;
  network->turns.relation = InvalidOid;
  registry_store(network);
  ereport(WARNING, errcode(ERRCODE_WARNING),
          errmsg("%s has lost its table of turns, and cannot be used", spec_label(network)),
          errhint("Register the network again, with another table of turns or with none."));
}

/*
 * Removes every registration whose table is gone. That includes temporary tables of earlier
 * sessions, which are dropped without an event trigger.
 */
static void forget_dropped_tables(void) {
  List* dropped = NIL;
  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs)
    if (get_rel_relkind(((SourceSpec*)lfirst(cell))->relation) == '\0')
      dropped = lappend(dropped, copy_spec(lfirst(cell)));
  foreach (cell, dropped) {
    remove_registration(lfirst(cell));
    forget_dropped_turns(lfirst(cell));
  }
}

PG_FUNCTION_INFO_V1(roadknn_follow_ddl);
Datum roadknn_follow_ddl(PG_FUNCTION_ARGS) {
  if (!CALLED_AS_EVENT_TRIGGER(fcinfo)) elog(ERROR, "not called as an event trigger");
  const EventTriggerData* data = (EventTriggerData*)fcinfo->context;
  if (!catalog_exists()) PG_RETURN_VOID();
  if (strcmp(data->event, "sql_drop") == 0)
    forget_dropped_tables();
  else
    follow_command(data->parsetree);
  PG_RETURN_VOID();
}
