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
 * The predicate lock on each table catches those who write it later. A conflict with an earlier
 * writer is found only by reading the rows that it wrote. Such a writer still holds its lock on the
 * table or is in the change log, so we scan the table only if we find one of those.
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
