#include "pg/live/change_log.h"

#include "access/heapam.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "common/pg_prng.h"
#include "lib/qunique.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "pg/source/fields.h"
#include "pg/support/catalog.h"

#define ENTRIES_KEPT 8192   /* for each source */
#define TRIM_ONE_IN 1024    /* entries written */
#define MOST_IDS_READ 16384 /* past this, reading the whole source is no slower */

enum { AT_SOURCE, AT_XID, AT_NUMBER, AT_ID, AT_TRIMMED_FROM, AT_TRIMMED_TO, AT_KEY, COLUMN_COUNT };

/*
 * There are three kinds of entry. One has the id of a changed row. A trim note has the range of
 * transactions whose entries were deleted. One with neither says that any row may have changed.
 */
typedef struct Entry {
  Datum value[COLUMN_COUNT];
  bool is_null[COLUMN_COUNT];
} Entry;

static uint64 field(const Entry* entry, int at) { return DatumGetUInt64(entry->value[at]); }

/*
 * Scans a source's entries from some transactions, under SnapshotAny or SnapshotSelf. Neither takes
 * predicate locks, so the log never makes a serializable writer fail.
 */
typedef struct LogScan {
  Relation table, index;
  SysScanDesc scan;
  HeapTuple row;
  Entry entry;
} LogScan;

static void open_scan(LogScan* log, uint64 source, uint64 from, uint64 to, Snapshot snapshot) {
  ScanKeyData keys[3];
  ScanKeyInit(&keys[0], AT_SOURCE + 1, BTEqualStrategyNumber, F_INT8EQ, UInt64GetDatum(source));
  ScanKeyInit(&keys[1], AT_XID + 1, BTGreaterEqualStrategyNumber, F_INT8GE, UInt64GetDatum(from));
  ScanKeyInit(&keys[2], AT_XID + 1, BTLessEqualStrategyNumber, F_INT8LE, UInt64GetDatum(to));
  log->table = table_open(catalog()->table[TABLE_CHANGES], AccessShareLock);
  Oid index = primary_key_of(log->table);
  log->index = OidIsValid(index) ? index_open(index, AccessShareLock) : NULL;
  if (log->index == NULL) return; /* then there are no entries; see can_read_log() */
  log->scan = systable_beginscan_ordered(log->table, log->index, snapshot, lengthof(keys), keys);
}

static bool next_entry(LogScan* log, ScanDirection direction) {
  CHECK_FOR_INTERRUPTS();
  log->row = log->index != NULL ? systable_getnext_ordered(log->scan, direction) : NULL;
  if (log->row == NULL) return false;
  log->entry.is_null[AT_KEY] = true; /* the table of 0.1.0 has no such column */
  heap_deform_tuple(log->row, RelationGetDescr(log->table), log->entry.value, log->entry.is_null);
  return true;
}

static bool is_visible(const LogScan* log, Snapshot snapshot) {
  return table_tuple_satisfies_snapshot(log->table, log->scan->slot, snapshot);
}

/* Keeping the index locked would make a transaction that writes next deadlock with REINDEX. */
static void close_scan(LogScan* log) {
  if (log->index != NULL) {
    systable_endscan_ordered(log->scan);
    index_close(log->index, AccessShareLock);
  }
  table_close(log->table, NoLock);
}

/* Writing */

static Entry blank_entry(void) {
  return (Entry){
      .is_null = {
          [AT_ID] = true, [AT_TRIMMED_FROM] = true, [AT_TRIMMED_TO] = true, [AT_KEY] = true}};
}

static void set_field(Entry* entry, int at, uint64 value) {
  entry->value[at] = UInt64GetDatum(value);
  entry->is_null[at] = false;
}

static void insert(uint64 source, Entry* entry) {
  static uint64 number = 0; /* one process writes a transaction, so this orders its entries */
  set_field(entry, AT_SOURCE, source);
  set_field(entry, AT_XID, U64FromFullTransactionId(GetTopFullTransactionId()));
  set_field(entry, AT_NUMBER, ++number);

  Relation table = table_open(catalog()->table[TABLE_CHANGES], RowExclusiveLock);
  HeapTuple row = heap_form_tuple(RelationGetDescr(table), entry->value, entry->is_null);
  insert_own_row(table, row);
  heap_freetuple(row);
  table_close(table, NoLock);
}

/*
 * Of the entries of transactions before `below`, deletes all but the newest `keep`, and returns the
 * trim note for them. A note is itself trimmed in time, but then a later note covers it, so a
 * reader that has missed entries always finds one. The scan marks dead entries in the index, so the
 * next scan skips them.
 */
static Entry trim(uint64 source, int keep, uint64 below) {
  Entry note = blank_entry();
  LogScan log;
  LockRelationOid(catalog()->table[TABLE_CHANGES], RowExclusiveLock);
  open_scan(&log, source, 0, below - 1, SnapshotSelf);
  while (next_entry(&log, BackwardScanDirection)) {
    if (keep-- > 0) continue;
    uint64 xid = field(&log.entry, AT_XID);
    if (!delete_without_waiting(log.table, &log.row->t_self)) continue;
    if (note.is_null[AT_TRIMMED_TO]) set_field(&note, AT_TRIMMED_TO, xid);
    set_field(&note, AT_TRIMMED_FROM, xid);
  }
  close_scan(&log);
  return note;
}

/* A writer trims at random, because a shared counter would be something to contend for. */
static void append(uint64 source, Entry* entry) {
  insert(source, entry);
  if (pg_prng_uint32(&pg_global_prng_state) % TRIM_ONE_IN != 0) return;
  Entry note = trim(source, ENTRIES_KEPT, own_transaction());
  if (!note.is_null[AT_TRIMMED_TO]) insert(source, &note);
}

void log_changed_id(uint64 source, int64 id, RkKey key) {
  Entry entry = blank_entry();
  if (key.text == NULL || get_attnum(catalog()->table[TABLE_CHANGES], "key") != InvalidAttrNumber)
    set_field(&entry, AT_ID, (uint64)id);
  if (key.text != NULL) {
    entry.value[AT_KEY] = PointerGetDatum(cstring_to_text_with_len(key.text, (int)key.length));
    entry.is_null[AT_KEY] = false;
  }
  append(source, &entry);
}

void log_everything_changed(uint64 source) {
  Entry entry = blank_entry();
  append(source, &entry);
}

void log_entries_lost(uint64 source) {
  Entry entry = blank_entry();
  insert(source, &entry);
}

void delete_log(uint64 source) { trim(source, 0, PG_INT64_MAX); }

/* Reading */

bool can_read_log(Relation log) {
  if (RecoveryInProgress() && !RelationIsPermanent(log)) return false;
  return OidIsValid(primary_key_of(log));
}

static void note_change(const Entry* entry, const SnapshotSummary* from, Changes* changes) {
  if (!entry->is_null[AT_TRIMMED_TO]) {
    changes->everything |=
        !all_surely_ended(from, field(entry, AT_TRIMMED_FROM), field(entry, AT_TRIMMED_TO));
  } else if (entry->is_null[AT_ID] || changes->count == MOST_IDS_READ) {
    changes->everything = true;
  } else {
    if (changes->count == changes->capacity) {
      changes->capacity = Max(16, 2 * changes->capacity);
      size_t bytes = changes->capacity * sizeof(int64);
      changes->ids = changes->ids != NULL ? repalloc(changes->ids, bytes) : palloc(bytes);
    }
    changes->ids[changes->count++] = (int64)field(entry, AT_ID);
    if (!entry->is_null[AT_KEY])
      changes->keys = lappend(changes->keys, TextDatumGetCString(entry->value[AT_KEY]));
  }
}

/*
 * Adds the changes of the transactions `first` to `last` that only one of the two snapshots sees.
 *
 * If a transaction had ended by `now` and its entry is not visible, the entry was rolled back, or
 * was trimmed and left a note. If it had not ended, `from` may be the newer snapshot and include
 * it. Its entries are then still in the table even if they were trimmed, because our snapshot holds
 * vacuum back.
 */
static void changes_in(uint64 source, uint64 first, uint64 last, const SnapshotSummary* from,
                       const SnapshotSummary* now, Snapshot snapshot, Changes* changes) {
  if (changes->everything || first > last) return;
  LogScan log;
  open_scan(&log, source, first, last, SnapshotAny);
  while (!changes->everything && next_entry(&log, ForwardScanDirection)) {
    uint64 xid = field(&log.entry, AT_XID);
    bool differs = surely_ended(now, xid)
                       ? !surely_ended(from, xid) && is_visible(&log, snapshot)
                       : !(surely_running(now, xid) && surely_running(from, xid));
    if (differs && xid != own_transaction()) note_change(&log.entry, from, changes);
  }
  close_scan(&log);
}

void changes_between(uint64 source, const SnapshotSummary* from, const SnapshotSummary* now,
                     Snapshot snapshot, Changes* changes) {
  uint64 floor = Min(from->floor, now->floor);
  const SnapshotSummary* both[] = {from, now};
  for (int side = 0; side < 2; side++)
    for (int i = 0; i < both[side]->count; i++) {
      uint64 xid = both[side]->running[i];
      if (xid < floor && !surely_running(both[1 - side], xid))
        changes_in(source, xid, xid, from, now, snapshot, changes);
    }
  changes_in(source, floor, Max(from->ceiling, now->ceiling) - 1, from, now, snapshot, changes);
}

EntryName last_own_entry(uint64 source) {
  EntryName last = {own_transaction(), 0};
  if (last.xid == 0) return last;
  LogScan log;
  open_scan(&log, source, last.xid, last.xid, SnapshotSelf);
  if (next_entry(&log, BackwardScanDirection)) last.number = field(&log.entry, AT_NUMBER);
  close_scan(&log);
  return last;
}

bool sees_entry(uint64 source, EntryName name, Snapshot snapshot) {
  bool seen = false;
  LogScan log;
  open_scan(&log, source, name.xid, name.xid, SnapshotAny);
  while (!seen && next_entry(&log, BackwardScanDirection) &&
         field(&log.entry, AT_NUMBER) >= name.number)
    seen = field(&log.entry, AT_NUMBER) == name.number && is_visible(&log, snapshot);
  close_scan(&log);
  return seen;
}

void own_changes_after(uint64 source, uint64 number, const SnapshotSummary* from,
                       Changes* changes) {
  LogScan log;
  open_scan(&log, source, own_transaction(), own_transaction(), SnapshotSelf);
  while (!changes->everything && next_entry(&log, BackwardScanDirection) &&
         field(&log.entry, AT_NUMBER) > number)
    note_change(&log.entry, from, changes);
  close_scan(&log);
}

void finish_changes(Changes* changes) {
  if (changes->count < 2) return;
  qsort(changes->ids, changes->count, sizeof(int64), compare_ids);
  changes->count = qunique(changes->ids, changes->count, sizeof(int64), compare_ids);
}

bool has_concurrent_changes(uint64 source, const SnapshotSummary* now) {
  bool found = false;
  LogScan log;
  open_scan(&log, source, now->count > 0 ? now->running[0] : now->floor, PG_INT64_MAX, SnapshotAny);
  while (!found && next_entry(&log, BackwardScanDirection)) {
    uint64 xid = field(&log.entry, AT_XID);
    found = xid != own_transaction() && !surely_ended(now, xid);
  }
  close_scan(&log);
  return found;
}
