/*
 * The change log, roadknn_changes: the ids of the rows that each transaction has changed in each
 * registered source.
 *
 * Writers append rows and update none, so they never wait for each other. A reader that has a
 * source as of one snapshot looks here for the rows that it must read again to have it as of
 * another snapshot, older or newer.
 *
 * Now and then a writer deletes old entries. It logs a trim note, which says from which
 * transactions they were, so that a reader that needed them knows to read the whole source.
 */
#pragma once

#include "pg/support/snapshot_summary.h"

#include "utils/relcache.h"

/* `key` is what the id stands for, if anything. It is at most LONGEST_LOGGED_KEY bytes, so that it
 * is never toasted: a reader may look at entries that have been deleted. */
#define LONGEST_LOGGED_KEY 1000
void log_changed_id(uint64 source, int64 id, RkKey key);
void log_everything_changed(uint64 source);
void delete_log(uint64 source);

/* For when an SQL command deletes entries: logs a change to everything, and trims nothing. */
void log_entries_lost(uint64 source);

/* False if the log has lost its primary key, or is unlogged and this is a standby. */
bool can_read_log(Relation log);

typedef struct Changes {
  bool everything; /* the ids are not known */
  int64* ids;
  size_t count, capacity;
  List* keys; /* C strings, if the ids stand for texts or uuids; in no order */
} Changes;

/*
 * Adds the rows that other transactions have changed between the snapshots `from` and `now`. `now`
 * is the summary of `snapshot`.
 */
void changes_between(uint64 source, const SnapshotSummary* from, const SnapshotSummary* now,
                     Snapshot snapshot, Changes* changes);

/*
 * Names one entry, and with it all that its transaction had written to the source before. Rolling
 * back any of those writes also rolls back the entry, so a snapshot that sees the entry sees them
 * all.
 */
typedef struct EntryName {
  uint64 xid, number;
} EntryName;

/* This transaction's last entry that has not been rolled back. Its number is 0 if there is none. */
EntryName last_own_entry(uint64 source);

bool sees_entry(uint64 source, EntryName name, Snapshot snapshot);

/*
 * Adds this transaction's changes after its entry `number`. `from` is the snapshot of the version
 * that they will be applied to.
 */
void own_changes_after(uint64 source, uint64 number, const SnapshotSummary* from, Changes* changes);

/* Sorts the ids and drops repeats. */
void finish_changes(Changes* changes);

/* Whether a transaction that the snapshot cannot see has changed the source. */
bool has_concurrent_changes(uint64 source, const SnapshotSummary* now);
