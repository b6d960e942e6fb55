/*
 * A snapshot in a form that can be stored in shared memory: which top-level transactions had ended
 * when it was taken. It serves only to find the entries of the change log on which two snapshots
 * can differ. Whether a row is visible is always decided by the real snapshot.
 */
#pragma once

#include "pg/support/core.h"

#include "utils/snapshot.h"

#define MOST_RUNNING_XIDS 256

typedef struct SnapshotSummary {
  uint64 floor;   /* below it, all but `running` had ended */
  uint64 ceiling; /* from it on, none had; equal to `floor` unless `running` overflowed */
  int count;
  uint64 running[MOST_RUNNING_XIDS]; /* ascending; our own transaction is among them */
} SnapshotSummary;

void summarize_snapshot(Snapshot snapshot, SnapshotSummary* summary);

/* This transaction's id with its epoch; 0 if it has written nothing. */
uint64 own_transaction(void);

uint64 with_epoch(TransactionId xid);

bool surely_ended(const SnapshotSummary* summary, uint64 xid);
bool surely_running(const SnapshotSummary* summary, uint64 xid);
bool all_surely_ended(const SnapshotSummary* summary, uint64 from, uint64 to);

bool same_snapshot(const SnapshotSummary* a, const SnapshotSummary* b);
bool is_older(const SnapshotSummary* a, const SnapshotSummary* b);
