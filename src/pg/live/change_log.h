/*
 * roadknn_changes: the ids of the rows that each transaction has changed in each registered source.
 *
 * Writers only ever append, so they never meet. A reader that has a source as of one snapshot finds
 * here which rows to read again to have it as of another, older or newer. Old entries are deleted
 * by whoever writes, who leaves a note of which transactions they were from.
 */
#pragma once

#include "pg/support/snapshot_summary.h"

void log_changed_id(uint64 source, int64 id);
void log_everything_changed(uint64 source);
void delete_log(uint64 source);

typedef struct Changes {
  bool everything; /* the ids are not known */
  int64* ids;
  size_t count, capacity;
} Changes;

/* Adds what other transactions make different between `from` and the snapshot, which is `now`. */
void changes_between(uint64 source, const SnapshotSummary* from, const SnapshotSummary* now,
                     Snapshot snapshot, Changes* changes);

/*
 * An entry also stands for all that its transaction had written before it: rolling back any of that
 * takes the entry too, and a snapshot that sees the entry sees all of it.
 */
typedef struct EntryName {
  uint64 xid, number;
} EntryName;

/* This transaction's last entry that has not been rolled back. Its number is 0 if there is none. */
EntryName last_own_entry(uint64 source);

bool sees_entry(uint64 source, EntryName name, Snapshot snapshot);

/* Adds this transaction's changes after its entry `number`, for a source as of `from`. */
void own_changes_after(uint64 source, uint64 number, const SnapshotSummary* from, Changes* changes);

/* Sorts the ids and drops repeats. */
void finish_changes(Changes* changes);

/* Whether a transaction that the snapshot cannot see has changed the source. */
bool has_concurrent_changes(uint64 source, const SnapshotSummary* now);
