/*
 * roadknn_changes: the ids of the rows that each transaction has changed in each registered source.
 *
 * Writers only ever append, so they never meet. A reader that has a source as of one snapshot finds
 * here which rows to read again to have it as of another, older or newer. Old entries are deleted
 * by whoever writes, who leaves a note of which transactions they were from.
 */
#pragma once

#include "pg/live/horizon.h"

void log_changed_id(uint64 source, int64 id);
void log_everything_changed(uint64 source);
void delete_log(uint64 source);

typedef struct Changes {
  bool everything; /* the ids are not known */
  int64* ids;
  size_t count, capacity;
} Changes;

/* Adds what other transactions make different between `from` and the snapshot, which is `now`. */
void changes_between(uint64 source, const Horizon* from, const Horizon* now, Snapshot snapshot,
                     Changes* changes);

/* Stands for a run of this transaction's own entries, from its first on. */
typedef struct OwnEntries {
  int64 last;
  uint64 digest;
  bool after_snapshot; /* some were written after the snapshot was taken */
} OwnEntries;

/* This transaction's entries up to the number `last`, less those rolled back. */
OwnEntries own_entries(uint64 source, int64 last, Snapshot snapshot);

/* Adds this transaction's changes after the number `last`, for a source as of `from`. */
void own_changes_after(uint64 source, int64 last, const Horizon* from, Changes* changes);

/* Sorts the ids and drops repeats. */
void finish_changes(Changes* changes);

/* Whether a transaction that the snapshot cannot see has changed the source. */
bool has_concurrent_changes(uint64 source, const Horizon* now);
