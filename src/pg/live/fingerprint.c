#include "pg/live/fingerprint.h"

#include "access/parallel.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_event_trigger.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/live/change_log.h"
#include "pg/live/triggers.h"
#include "pg/source/options.h"
#include "pg/support/catalog.h"

/*
 * Some DDL, such as ATTACH PARTITION, takes no lock that keeps readers out, and its commit is
 * visible a moment before its invalidations arrive. So the catalogs that such DDL changes are read
 * under the statement's snapshot, not through the system caches.
 */
typedef struct FingerprintState {
  const SourceSpec* spec;
  Snapshot snapshot;
  Fingerprint result;
} FingerprintState;

static void add_bytes(FingerprintState* state, const void* bytes, size_t size) {
  state->result.value = hash_bytes_extended(bytes, (int)size, state->result.value);
}

static void fail(FingerprintState* state, Tracking why) {
  state->result.tracking = Max(state->result.tracking, why);
}

static bool is_own(HeapTuple row) {
  return TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
}

/*
 * Under REPEATABLE READ we see our own DDL, such as ENABLE TRIGGER, but not the unlogged writes
 * that others committed just before it. A version read then must not be cached.
 */
static void check_own_ddl(FingerprintState* state, HeapTuple row) {
  if (IsolationUsesXactSnapshot() && is_own(row)) fail(state, NOT_FOR_THIS_SNAPSHOT);
}

/* Any update of a catalog row changes its ctid or its xmin, so the two identify its version. */
static void add_row_version(FingerprintState* state, HeapTuple row) {
  TransactionId xmin = HeapTupleHeaderGetRawXmin(row->t_data);
  add_bytes(state, &xmin, sizeof xmin);
  add_bytes(state, &row->t_self, sizeof row->t_self);
  check_own_ddl(state, row);
}

/* Returns whether this transaction has made or altered the table. */
static bool add_storage(FingerprintState* state, Relation table) {
  KeyScan scan = scan_begin(RelationRelationId, ClassOidIndexId, Anum_pg_class_oid, F_OIDEQ,
                            ObjectIdGetDatum(RelationGetRelid(table)), state->snapshot);
  HeapTuple row = scan_next(&scan);
  if (row == NULL || ((Form_pg_class)GETSTRUCT(row))->relfilenode != table->rd_rel->relfilenode)
    fail(state, NOT_FOR_THIS_SNAPSHOT);
  else
    check_own_ddl(state, row);
  bool altered = row != NULL && is_own(row);
  scan_end(&scan);
  add_bytes(state, (Oid[]){RelationGetRelid(table), table->rd_rel->relfilenode}, 2 * sizeof(Oid));
  return altered;
}

/* TRUNCATE, CLUSTER and VACUUM FULL give the log new storage, which may lack entries. */
static void add_log(FingerprintState* state) {
  Relation log = table_open(catalog()->table[TABLE_CHANGES], AccessShareLock);
  add_storage(state, log);
  if (!can_read_log(log)) fail(state, NOT_TRACKABLE);
  table_close(log, NoLock);
}

static void add_triggers(FingerprintState* state, Relation relation) {
  Oid table = RelationGetRelid(relation);
  bool found[TRUNCATE_TRIGGER + 1] = {false};
  KeyScan scan = scan_begin(TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid,
                            F_OIDEQ, ObjectIdGetDatum(table), state->snapshot);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    TriggerRole role = working_trigger(state->spec, row, RelationGetDescr(scan.table));
    found[role] = true;
    if (role == NOT_OURS) continue;
    add_row_version(state, row);
    /*
     * ON COMMIT DELETE ROWS empties a temporary table without firing a trigger, and the log does
     * not know the rows from before the registration. So the fingerprint changes when the
     * registering transaction ends.
     */
    if (RelationUsesLocalBuffers(relation) && is_own(row)) add_bytes(state, &role, sizeof role);
  }
  scan_end(&scan);
  if (!found[ROW_TRIGGER] || (table == state->spec->relation && !found[TRUNCATE_TRIGGER]))
    fail(state, TRIGGERS_OFF);
}

/* A materialized view changes only by REFRESH, which the event trigger logs. */
static void add_refresh_tracking(FingerprintState* state) {
  HeapTuple trigger = SearchSysCache1(EVENTTRIGGERNAME, CStringGetDatum("roadknn_follow_ddl"));
  if (trigger == NULL ||
      ((Form_pg_event_trigger)GETSTRUCT(trigger))->evtenabled != TRIGGER_FIRES_ALWAYS)
    fail(state, TRIGGERS_OFF);
  if (trigger != NULL) {
    add_row_version(state, trigger);
    ReleaseSysCache(trigger);
  }

  bool seen = false;
  KeyScan scan = scan_by_primary_key(catalog()->table[TABLE_REGISTRATIONS], 1, F_OIDEQ,
                                     ObjectIdGetDatum(state->spec->relation), SnapshotSelf);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL; seen = true) {
    add_row_version(state, row);
    if (!table_tuple_satisfies_snapshot(scan.table, scan.scan->slot, state->snapshot))
      fail(state, NOT_FOR_THIS_SNAPSHOT);
  }
  scan_end(&scan);
  if (!seen) fail(state, NOT_FOR_THIS_SNAPSHOT);
}

/*
 * A query reads the partitions that the table has now, whatever its snapshot. If the snapshot sees
 * other partitions, what it reads cannot be cached.
 */
static List* partitions_of(FingerprintState* state, Oid table) {
  AcceptInvalidationMessages();
  List* now = find_inheritance_children(table, AccessShareLock);
  int seen = 0;
  KeyScan scan = scan_begin(InheritsRelationId, InheritsParentIndexId, Anum_pg_inherits_inhparent,
                            F_OIDEQ, ObjectIdGetDatum(table), state->snapshot);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL; seen++) {
    const FormData_pg_inherits* link = (Form_pg_inherits)GETSTRUCT(row);
    if (link->inhdetachpending || !list_member_oid(now, link->inhrelid))
      fail(state, NOT_FOR_THIS_SNAPSHOT);
  }
  scan_end(&scan);
  if (seen != list_length(now)) fail(state, NOT_FOR_THIS_SNAPSHOT);
  return now;
}

static void add_heap(FingerprintState* state, Relation table) {
  bool altered = add_storage(state, table);
  add_triggers(state, table);

  /*
   * A partition has no TRUNCATE trigger, so its truncation shows only as new storage. But storage
   * that this transaction has made is truncated in place, which would not show at all.
   */
  if (altered && RelationGetRelid(table) != state->spec->relation &&
      (IsParallelWorker() || CheckRelationLockedByMe(table, AccessExclusiveLock, false)))
    fail(state, NOT_FOR_THIS_SNAPSHOT);
}

static void add_table(FingerprintState* state, Oid oid) {
  Relation table = table_open(oid, NoLock);
  char kind = table->rd_rel->relkind;
  state->result.tables = lappend_oid(state->result.tables, oid);

  if (RELATION_IS_OTHER_TEMP(table)) {
    fail(state, NOT_TRACKABLE); /* and reading it will be refused */
  } else if (kind == RELKIND_MATVIEW) {
    add_storage(state, table);
    add_refresh_tracking(state);
  } else if (kind == RELKIND_PARTITIONED_TABLE ||
             (kind == RELKIND_RELATION && find_inheritance_children(oid, NoLock) == NIL)) {
    add_heap(state, table);
  } else {
    fail(state, NOT_TRACKABLE);
  }
  table_close(table, NoLock);

  List* partitions = kind == RELKIND_PARTITIONED_TABLE ? partitions_of(state, oid) : NIL;
  ListCell* cell;
  foreach (cell, partitions) add_table(state, lfirst_oid(cell));
}

/* ALTER TYPE ... RENAME VALUE changes what a column says without touching the table. */
static void add_labels(FingerprintState* state, Oid type) {
  CatCList* labels = SearchSysCacheList1(ENUMTYPOIDNAME, ObjectIdGetDatum(type));
  for (int i = 0; i < labels->n_members; i++) add_row_version(state, &labels->members[i]->tuple);
  ReleaseSysCacheList(labels);
}

static void add_columns(FingerprintState* state) {
  List* names = used_columns(state->spec);
  ListCell* cell;
  foreach (cell, names) {
    HeapTuple column = SearchSysCacheAttName(state->spec->relation, lfirst(cell));
    if (column == NULL) {
      fail(state, NOT_FOR_THIS_SNAPSHOT); /* and reading it will say which is missing */
      continue;
    }
    add_row_version(state, column);
    Oid type = getBaseType(((Form_pg_attribute)GETSTRUCT(column))->atttypid);
    ReleaseSysCache(column);
    if (type_is_enum(type)) add_labels(state, type);
  }
}

Fingerprint compute_fingerprint(const SourceSpec* spec, Snapshot snapshot) {
  FingerprintState state = {spec, snapshot, {TRACKED, 1, NIL}};
  add_table(&state, spec->relation);
  add_log(&state);
  add_columns(&state);
  state.result.value = hash_options(spec, state.result.value);
  return state.result;
}
