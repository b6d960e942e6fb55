/*
 * The event triggers that keep registrations in step with their tables. No answer is wrong without
 * them: a source that they have not kept up with is read anew by each statement, or is an error.
 */
#include "pg/live/ddl.h"

#include "catalog/namespace.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_inherits.h"
#include "commands/event_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"

#include "pg/cache/directory.h"
#include "pg/live/change_log.h"
#include "pg/live/orders.h"
#include "pg/live/triggers.h"
#include "pg/source/registry.h"
#include "pg/support/catalog.h"

void remove_registration(const SourceSpec* spec) {
  registry_delete(spec);
  drop_triggers(spec);
  delete_log(spec_id(spec));
  delete_order(spec_id(spec));
  directory_remove_source(spec_id(spec));
}

/* A table, its partitions and its children. */
static List* tables_under(RangeVar* name) {
  Oid table = name != NULL ? RangeVarGetRelid(name, NoLock, true) : InvalidOid;
  return OidIsValid(table) ? find_all_inheritors(table, NoLock, NULL) : NIL;
}

static List* registrations_under(RangeVar* name) {
  List* tables = tables_under(name);
  List* specs = NIL;
  ListCell* cell;
  foreach (cell, tables) specs = list_concat(specs, registry_of_table(lfirst_oid(cell)));
  return specs;
}

/* The user's DDL must not fail for want of a right on a partition. None of their code runs here. */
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
  if (IsA(command, RenameStmt) && castNode(RenameStmt, command)->renameType == OBJECT_COLUMN) {
    RenameStmt* rename = castNode(RenameStmt, command);
    List* specs = registrations_under(rename->relation);
    foreach (cell, specs) follow_rename(lfirst(cell), rename->subname, rename->newname);
  } else if (IsA(command, RefreshMatViewStmt)) {
    List* specs = registrations_under(castNode(RefreshMatViewStmt, command)->relation);
    foreach (cell, specs) log_everything_changed(spec_id(lfirst(cell)));
  } else if (IsA(command, AlterTableStmt) && enables_triggers(castNode(AlterTableStmt, command))) {
    List* tables = tables_under(castNode(AlterTableStmt, command)->relation);
    foreach (cell, tables) fire_always(lfirst_oid(cell));
  }
}

/* Also sweeps up after temporary tables, whose end fires nothing. */
static void forget_dropped_tables(void) {
  List* dropped = NIL;
  List* specs = registry_all();
  ListCell* cell;
  foreach (cell, specs)
    if (get_rel_relkind(((SourceSpec*)lfirst(cell))->relation) == '\0')
      dropped = lappend(dropped, copy_spec(lfirst(cell)));
  foreach (cell, dropped) remove_registration(lfirst(cell));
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
