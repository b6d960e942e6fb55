#include "pg/planner/plan_sources.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_foreign_table.h"
#include "catalog/pg_inherits.h"
#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "pg/source/names.h"
#include "pg/support/catalog.h"

/*
 * Our range table entries have one of these aliases, and no plan node scans them. That of a source
 * has the source's name as its only column name.
 */
#define SOURCE_ALIAS "*roadknn source*"
#define PARTITION_ALIAS "*roadknn partition*"
#define TURNS_ALIAS "*roadknn turns*"
#define NOT_PARALLEL_ALIAS "*roadknn not parallel*"

static ExecutorStart_hook_type next_hook;

static bool has_alias(const RangeTblEntry* entry, const char* alias) {
  return entry->eref != NULL && strcmp(entry->eref->aliasname, alias) == 0;
}

static Oid table_of(const char* name) {
  const SourceSpec* registration;
  return name == NULL || is_query(name) ? InvalidOid : find_source(name, &registration);
}

static bool has_foreign_tables(void) {
  Relation table = table_open(ForeignTableRelationId, AccessShareLock);
  KeyScan scan = {table, systable_beginscan(table, InvalidOid, false, NULL, 0, NULL)};
  bool found = scan_next(&scan) != NULL;
  scan_end(&scan);
  return found;
}

/*
 * Whether a source rules out parallel mode. A worker cannot read its leader's temporary tables, and
 * would read a foreign table in a remote transaction of its own. A query, a view or a row security
 * policy may call functions that are not parallel safe, or give each worker different rows. A
 * source whose table is not known could be any of these.
 */
static bool forbids_parallel_mode(Oid table) {
  if (!OidIsValid(table)) return true;
  char kind = get_rel_relkind(table);
  if (kind == RELKIND_VIEW || check_enable_rls(table, InvalidOid, true) == RLS_ENABLED) return true;
  if (kind == RELKIND_MATVIEW || (kind == RELKIND_RELATION && !has_subclass(table)))
    return get_rel_persistence(table) == RELPERSISTENCE_TEMP;
  Oid temporary, toast;
  GetTempNamespaceState(&temporary, &toast);
  return OidIsValid(temporary) || has_foreign_tables();
}

static void append_entry(PlannerInfo* root, Oid table, const char* alias, const char* name) {
  RangeTblEntry* entry = makeNode(RangeTblEntry);
  entry->rtekind = OidIsValid(table) ? RTE_RELATION : RTE_RESULT;
  entry->eref = makeAlias(alias, name != NULL ? list_make1(makeString(pstrdup(name))) : NIL);
  if (OidIsValid(table)) {
    entry->relid = table;
    entry->relkind = get_rel_relkind(table);
    entry->rellockmode = AccessShareLock;
  }
  if (!list_member(root->parse->rtable, entry))
    root->parse->rtable = lappend(root->parse->rtable, entry);
}

/* The range table must not grow while the planner makes paths, since it has sized its arrays by it.
 * Every call is simplified at least once before that. */
static void add_entry(PlannerInfo* root, Oid table, const char* alias, const char* name) {
  if (root != NULL && root->parse != NULL && root->simple_rel_array == NULL)
    append_entry(root, table, alias, name);
}

void run_without_workers(PlannerInfo* root) {
  append_entry(root, InvalidOid, NOT_PARALLEL_ALIAS, NULL);
}

/*
 * Locks a source's table now, as the parser does those in FROM. A statement that has to wait for
 * TRUNCATE or a rewrite then waits before it takes its snapshot, to which the new table would look
 * empty. While we wait, the name may come to mean another table.
 */
static Oid lock_table_of(const char* name) {
  Oid locked = InvalidOid;
  for (Oid table; (table = table_of(name)) != locked; locked = table)
    if (OidIsValid(table)) LockRelationOid(table, AccessShareLock);
  char kind = get_rel_relkind(locked);
  return kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE || kind == RELKIND_VIEW ||
                 kind == RELKIND_MATVIEW || kind == RELKIND_FOREIGN_TABLE
             ? locked
             : InvalidOid;
}

/* The table of turns of the network that has this name, or InvalidOid. */
static Oid turns_of(const char* name) {
  const SourceSpec* registration = NULL;
  if (name != NULL && !is_query(name)) find_source(name, &registration);
  return registration != NULL ? registration->turns.relation : InvalidOid;
}

static bool source_forbids_parallel_mode(const char* name) {
  Oid turns = turns_of(name);
  return forbids_parallel_mode(table_of(name)) ||
         (OidIsValid(turns) && forbids_parallel_mode(turns));
}

static void add_partitions(PlannerInfo* root, Oid table) {
  List* tables = has_subclass(table) ? find_all_inheritors(table, AccessShareLock, NULL) : NIL;
  ListCell* cell;
  for_each_from(cell, tables, 1) add_entry(root, lfirst_oid(cell), PARTITION_ALIAS, NULL);
}

static void add_turns(PlannerInfo* root, Oid turns) {
  LockRelationOid(turns, AccessShareLock);
  if (get_rel_relkind(turns) == '\0') return; /* dropped while we waited */
  add_entry(root, turns, TURNS_ALIAS, NULL);
  add_partitions(root, turns);
}

void add_source_to_plan(PlannerInfo* root, const char* name) {
  Oid table = lock_table_of(name);
  if (OidIsValid(table)) {
    add_entry(root, table, SOURCE_ALIAS, name);
    add_partitions(root, table);
    Oid turns = turns_of(name);
    if (OidIsValid(turns)) add_turns(root, turns);
  }

  /* Parts of the query that were planned before this call, such as a CTE, keep their Gather nodes.
   * The entry tells the executor to run those without workers. */
  PlannerGlobal* plan = root != NULL ? root->glob : NULL;
  if (plan == NULL || !plan->parallelModeOK || !source_forbids_parallel_mode(name)) return;
  plan->parallelModeOK = false;
  add_entry(root, InvalidOid, NOT_PARALLEL_ALIAS, NULL);
}

/* Names are looked up again: the role may have changed since planning, or a temporary table may
 * now hide the one that was meant. Neither makes PostgreSQL plan again. */
static bool may_run_in_parallel(const PlannedStmt* plan) {
  ListCell* cell;
  foreach (cell, plan->rtable) {
    const RangeTblEntry* entry = lfirst(cell);
    if (has_alias(entry, NOT_PARALLEL_ALIAS)) return false;
    if (has_alias(entry, SOURCE_ALIAS) && list_length(entry->eref->colnames) == 1 &&
        source_forbids_parallel_mode(strVal(linitial(entry->eref->colnames))))
      return false;
  }
  return true;
}

static bool has_sources(const PlannedStmt* plan) {
  ListCell* cell;
  foreach (cell, plan->rtable)
    if (has_alias(lfirst(cell), SOURCE_ALIAS)) return true;
  return false;
}

/* Only the SQL command EXECUTE starts a cached plan in a portal that pg_cursors does not list. */
static bool is_started_by_execute(const QueryDesc* query) {
  const PortalData* portal = ActivePortal;
  return portal != NULL && portal->status == PORTAL_DEFINED && !portal->visible &&
         portal->cplan != NULL && list_length(portal->stmts) == 1 &&
         linitial(portal->stmts) == query->plannedstmt;
}

/* EXECUTE takes its snapshot before it locks the plan's tables, unlike every other way of running
 * a query. Under READ COMMITTED the whole statement can have a new one instead. */
static void renew_snapshot(QueryDesc* query) {
  PopActiveSnapshot();
  PushActiveSnapshot(GetTransactionSnapshot());
  UnregisterSnapshot(query->snapshot);
  query->snapshot = RegisterSnapshot(GetActiveSnapshot());
}

static void start_executor(QueryDesc* query, int flags) {
  if (!IsolationUsesXactSnapshot() && is_started_by_execute(query) &&
      has_sources(query->plannedstmt))
    renew_snapshot(query);

  if (query->plannedstmt->parallelModeNeeded && !may_run_in_parallel(query->plannedstmt)) {
    PlannedStmt* serial = palloc(sizeof *serial); /* the original may belong to a cached plan */
    *serial = *query->plannedstmt;
    serial->parallelModeNeeded = false;
    query->plannedstmt = serial;
  }
  (next_hook != NULL ? next_hook : standard_ExecutorStart)(query, flags);
}

void install_executor_hook(void) {
  next_hook = ExecutorStart_hook;
  ExecutorStart_hook = start_executor;
}
