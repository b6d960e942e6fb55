#include "pg/live/writers.h"

#include "access/parallel.h"
#include "access/table.h"
#include "access/tableam.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "storage/predicate.h"

#include "pg/live/change_log.h"

static bool has_other_writers(Oid table) {
  LOCKTAG tag;
  SET_LOCKTAG_RELATION(tag, MyDatabaseId, table);
  int count;
  GetLockConflicts(&tag, ShareLock, &count);
  return count > 0;
}

bool is_being_written(const Fingerprint* fingerprint) {
  if (own_transaction() == 0) return false;
  ListCell* cell;
  foreach (cell, fingerprint->tables) {
    Relation table = table_open(lfirst_oid(cell), NoLock);
    /* A worker cannot see its leader's pending triggers, only that it holds the lock. */
    bool written = IsParallelWorker() ? has_other_writers(lfirst_oid(cell))
                                      : CheckRelationLockedByMe(table, RowExclusiveLock, true) &&
                                            AfterTriggerPendingOnRel(lfirst_oid(cell));
    table_close(table, NoLock);
    if (written) return true;
  }
  return false;
}

static void scan_for_conflicts(Relation table, Snapshot snapshot) {
  TupleTableSlot* slot = table_slot_create(table, NULL);
  TableScanDesc scan = table_beginscan(table, snapshot, 0, NULL);
  while (table_scan_getnextslot(scan, ForwardScanDirection, slot)) CHECK_FOR_INTERRUPTS();
  table_endscan(scan);
  ExecDropSingleTupleTableSlot(slot);
}

/*
 * The predicate locks catch later writers. An earlier one still holds its lock on the table or is
 * in the log by now; only then is a real scan needed, to meet the rows that it wrote.
 */
void note_serializable_read(const Fingerprint* fingerprint, uint64 source, Snapshot snapshot) {
  SnapshotSummary now;
  summarize_snapshot(snapshot, &now);
  ListCell* cell;
  foreach (cell, fingerprint->tables) {
    Relation table = table_open(lfirst_oid(cell), NoLock);
    if (RELKIND_HAS_STORAGE(table->rd_rel->relkind)) {
      PredicateLockRelation(table, snapshot);
      if (has_other_writers(lfirst_oid(cell)) || has_concurrent_changes(source, &now))
        scan_for_conflicts(table, snapshot);
    }
    table_close(table, NoLock);
  }
}
