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
#include "pg/support/catalog.h"

/*
 * Catalogs are read under the statement's snapshot where a change takes no lock that keeps readers
 * out, because a commit is visible a moment before its invalidations arrive.
 */
typedef struct Taking {
  const SourceSpec* spec;
  Snapshot snapshot;
  Fingerprint result;
} Taking;

static void add_bytes(Taking* taking, const void* bytes, size_t size) {
  taking->result.value = hash_bytes_extended(bytes, (int)size, taking->result.value);
}

static void fail(Taking* taking, Tracking why) {
  taking->result.tracking = Max(taking->result.tracking, why);
}

static bool is_own(HeapTuple row) {
  return TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
}

/* A snapshot that lasts for a whole transaction can see our own DDL and yet miss the untracked
 * writes that were committed just before it. */
static void check_own_ddl(Taking* taking, HeapTuple row) {
  if (IsolationUsesXactSnapshot() && is_own(row)) fail(taking, NOT_FOR_THIS_SNAPSHOT);
}

/* Any update of a catalog row gives it another place or another xmin. */
static void add_row_version(Taking* taking, HeapTuple row) {
  TransactionId xmin = HeapTupleHeaderGetRawXmin(row->t_data);
  add_bytes(taking, &xmin, sizeof xmin);
  add_bytes(taking, &row->t_self, sizeof row->t_self);
  check_own_ddl(taking, row);
}

/* Returns whether this transaction has made or altered the table. */
static bool add_storage(Taking* taking, Relation table) {
  KeyScan scan = scan_begin(RelationRelationId, ClassOidIndexId, Anum_pg_class_oid, F_OIDEQ,
                            ObjectIdGetDatum(RelationGetRelid(table)), taking->snapshot);
  HeapTuple row = scan_next(&scan);
  if (row == NULL || ((Form_pg_class)GETSTRUCT(row))->relfilenode != table->rd_rel->relfilenode)
    fail(taking, NOT_FOR_THIS_SNAPSHOT);
  else
    check_own_ddl(taking, row);
  bool altered = row != NULL && is_own(row);
  scan_end(&scan);
  add_bytes(taking, (Oid[]){RelationGetRelid(table), table->rd_rel->relfilenode}, 2 * sizeof(Oid));
  return altered;
}

/* A script that truncates every table of a schema takes the log too. */
static void add_log(Taking* taking) {
  Relation log = table_open(catalog()->table[TABLE_CHANGES], AccessShareLock);
  add_storage(taking, log);
  table_close(log, NoLock);
}

static void add_triggers(Taking* taking, Relation relation) {
  Oid table = RelationGetRelid(relation);
  bool found[TRUNCATE_TRIGGER + 1] = {false};
  KeyScan scan = scan_begin(TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid,
                            F_OIDEQ, ObjectIdGetDatum(table), taking->snapshot);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL;) {
    TriggerRole role = working_trigger(taking->spec, row, RelationGetDescr(scan.table));
    found[role] = true;
    if (role == NOT_OURS) continue;
    add_row_version(taking, row);
    /* ON COMMIT DELETE ROWS fires nothing, and rows older than the trigger are not in the log. */
    if (RelationUsesLocalBuffers(relation) && is_own(row)) add_bytes(taking, &role, sizeof role);
  }
  scan_end(&scan);
  if (!found[ROW_TRIGGER] || (table == taking->spec->relation && !found[TRUNCATE_TRIGGER]))
    fail(taking, TRIGGERS_OFF);
}

/* A materialized view changes only by REFRESH, which the event trigger logs. */
static void add_refresh_tracking(Taking* taking) {
  HeapTuple trigger = SearchSysCache1(EVENTTRIGGERNAME, CStringGetDatum("roadknn_follow_ddl"));
  if (trigger == NULL ||
      ((Form_pg_event_trigger)GETSTRUCT(trigger))->evtenabled != TRIGGER_FIRES_ALWAYS)
    fail(taking, TRIGGERS_OFF);
  if (trigger != NULL) {
    add_row_version(taking, trigger);
    ReleaseSysCache(trigger);
  }

  bool seen = false;
  KeyScan scan =
      scan_begin(catalog()->table[TABLE_REGISTRATIONS], catalog()->primary_key[TABLE_REGISTRATIONS],
                 1, F_OIDEQ, ObjectIdGetDatum(taking->spec->relation), SnapshotSelf);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL; seen = true) {
    add_row_version(taking, row);
    if (!table_tuple_satisfies_snapshot(scan.table, scan.scan->slot, taking->snapshot))
      fail(taking, NOT_FOR_THIS_SNAPSHOT);
  }
  scan_end(&scan);
  if (!seen) fail(taking, NOT_FOR_THIS_SNAPSHOT);
}

/* A query reads the partitions that the table has now, so the snapshot must know just those. */
static List* partitions_of(Taking* taking, Oid table) {
  AcceptInvalidationMessages();
  List* now = find_inheritance_children(table, AccessShareLock);
  int seen = 0;
  KeyScan scan = scan_begin(InheritsRelationId, InheritsParentIndexId, Anum_pg_inherits_inhparent,
                            F_OIDEQ, ObjectIdGetDatum(table), taking->snapshot);
  for (HeapTuple row; (row = scan_next(&scan)) != NULL; seen++) {
    const FormData_pg_inherits* link = (Form_pg_inherits)GETSTRUCT(row);
    if (link->inhdetachpending || !list_member_oid(now, link->inhrelid))
      fail(taking, NOT_FOR_THIS_SNAPSHOT);
  }
  scan_end(&scan);
  if (seen != list_length(now)) fail(taking, NOT_FOR_THIS_SNAPSHOT);
  return now;
}

static void add_heap(Taking* taking, Relation table) {
  bool altered = add_storage(taking, table);
  add_triggers(taking, table);

  /* Storage made in this transaction is truncated in place, and a partition has no trigger for it.
   */
  if (altered && RelationGetRelid(table) != taking->spec->relation &&
      (IsParallelWorker() || CheckRelationLockedByMe(table, AccessExclusiveLock, false)))
    fail(taking, NOT_FOR_THIS_SNAPSHOT);
}

static void add_table(Taking* taking, Oid oid) {
  Relation table = table_open(oid, NoLock);
  char kind = table->rd_rel->relkind;
  taking->result.tables = lappend_oid(taking->result.tables, oid);

  if (RELATION_IS_OTHER_TEMP(table)) {
    fail(taking, NOT_TRACKABLE); /* and reading it will be refused */
  } else if (kind == RELKIND_MATVIEW) {
    add_storage(taking, table);
    add_refresh_tracking(taking);
  } else if (kind == RELKIND_PARTITIONED_TABLE ||
             (kind == RELKIND_RELATION && find_inheritance_children(oid, NoLock) == NIL)) {
    add_heap(taking, table);
  } else {
    fail(taking, NOT_TRACKABLE);
  }
  table_close(table, NoLock);

  List* partitions = kind == RELKIND_PARTITIONED_TABLE ? partitions_of(taking, oid) : NIL;
  ListCell* cell;
  foreach (cell, partitions) add_table(taking, lfirst_oid(cell));
}

/* ALTER TYPE ... RENAME VALUE changes what a column says without touching the table. */
static void add_labels(Taking* taking, Oid type) {
  CatCList* labels = SearchSysCacheList1(ENUMTYPOIDNAME, ObjectIdGetDatum(type));
  for (int i = 0; i < labels->n_members; i++) add_row_version(taking, &labels->members[i]->tuple);
  ReleaseSysCacheList(labels);
}

static void add_columns(Taking* taking) {
  List* names = used_columns(taking->spec);
  ListCell* cell;
  foreach (cell, names) {
    HeapTuple column = SearchSysCacheAttName(taking->spec->relation, lfirst(cell));
    if (column == NULL) {
      fail(taking, NOT_FOR_THIS_SNAPSHOT); /* and reading it will say which is missing */
      continue;
    }
    add_row_version(taking, column);
    Oid type = getBaseType(((Form_pg_attribute)GETSTRUCT(column))->atttypid);
    ReleaseSysCache(column);
    if (type_is_enum(type)) add_labels(taking, type);
  }
}

static void add_options(Taking* taking) {
  const SourceSpec* spec = taking->spec;
  for (int role = 0; role < ROLE_COUNT; role++)
    add_bytes(taking, spec->column[role], strlen(spec->column[role]) + 1);
  double numbers[] = {spec->kind,        spec->undirected,       spec->closed_cost,
                      spec->island_size, spec->matching != NULL, spec->max_snap_distance};
  add_bytes(taking, numbers, sizeof numbers);
  if (spec->matching != NULL) add_bytes(taking, spec->matching, VARSIZE(spec->matching));
  if (spec->snappable != NULL) add_bytes(taking, spec->snappable, VARSIZE(spec->snappable));
}

Fingerprint take_fingerprint(const SourceSpec* spec, Snapshot snapshot) {
  Taking taking = {spec, snapshot, {TRACKED, 1, NIL}};
  add_table(&taking, spec->relation);
  add_log(&taking);
  add_columns(&taking);
  add_options(&taking);
  return taking.result;
}
