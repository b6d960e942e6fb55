#include "pg/support/snapshot_summary.h"

#include "access/transam.h"
#include "access/xact.h"

uint64 own_transaction(void) { return U64FromFullTransactionId(GetTopFullTransactionIdIfAny()); }

static uint64 near(uint64 reference, TransactionId xid) {
  return reference + (int32)(xid - (TransactionId)reference);
}

uint64 with_epoch(TransactionId xid) {
  return near(U64FromFullTransactionId(ReadNextFullTransactionId()), xid);
}

/*
 * If the list is full it keeps the lowest ids, and lowers `floor` to the first id that does not
 * fit. Of the transactions between `floor` and `ceiling`, nothing is then known.
 */
static void add_running(SnapshotSummary* summary, uint64 xid) {
  if (xid >= summary->floor) return;
  if (summary->count == MOST_RUNNING_XIDS) {
    uint64 highest = summary->running[MOST_RUNNING_XIDS - 1];
    summary->floor = Max(highest, xid);
    if (xid >= highest) return;
    summary->count--;
  }
  int at = summary->count++;
  for (; at > 0 && summary->running[at - 1] > xid; at--)
    summary->running[at] = summary->running[at - 1];
  summary->running[at] = xid;
}

void summarize_snapshot(Snapshot snapshot, SnapshotSummary* summary) {
  summary->floor = summary->ceiling = with_epoch(snapshot->xmax);
  summary->count = 0;

  /* A standby keeps all that is running, top-level or not, in the list for subtransactions. */
  const TransactionId* xids = snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
  int count = snapshot->takenDuringRecovery ? snapshot->subxcnt : (int)snapshot->xcnt;
  for (int i = 0; i < count; i++) add_running(summary, near(summary->ceiling, xids[i]));
  if (own_transaction() != 0) add_running(summary, own_transaction());
}

static bool any_running(const SnapshotSummary* summary, uint64 from, uint64 to) {
  for (int i = 0; i < summary->count && summary->running[i] <= to; i++)
    if (summary->running[i] >= from) return true;
  return false;
}

bool all_surely_ended(const SnapshotSummary* summary, uint64 from, uint64 to) {
  return to < summary->floor && !any_running(summary, from, to);
}

bool surely_ended(const SnapshotSummary* summary, uint64 xid) {
  return all_surely_ended(summary, xid, xid);
}

bool surely_running(const SnapshotSummary* summary, uint64 xid) {
  return xid >= summary->ceiling || any_running(summary, xid, xid);
}

bool same_snapshot(const SnapshotSummary* a, const SnapshotSummary* b) {
  return a->ceiling == b->ceiling && a->floor == a->ceiling && b->floor == b->ceiling &&
         a->count == b->count && memcmp(a->running, b->running, a->count * sizeof(uint64)) == 0;
}

bool is_older(const SnapshotSummary* a, const SnapshotSummary* b) {
  return a->ceiling < b->ceiling || (a->ceiling == b->ceiling && a->count > b->count);
}
