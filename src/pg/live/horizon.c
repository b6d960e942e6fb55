#include "pg/live/horizon.h"

#include "access/transam.h"
#include "access/xact.h"

uint64 own_transaction(void) { return U64FromFullTransactionId(GetTopFullTransactionIdIfAny()); }

static uint64 near(uint64 reference, TransactionId xid) {
  return reference + (int32)(xid - (TransactionId)reference);
}

uint64 with_epoch(TransactionId xid) {
  return near(U64FromFullTransactionId(ReadNextFullTransactionId()), xid);
}

/* Keeps the lowest ones, and lowers the floor to the first that does not fit. */
static void add_running(Horizon* horizon, uint64 xid) {
  if (xid >= horizon->floor) return;
  if (horizon->count == HORIZON_RUNNING) {
    uint64 highest = horizon->running[HORIZON_RUNNING - 1];
    horizon->floor = Max(highest, xid);
    if (xid >= highest) return;
    horizon->count--;
  }
  int at = horizon->count++;
  for (; at > 0 && horizon->running[at - 1] > xid; at--)
    horizon->running[at] = horizon->running[at - 1];
  horizon->running[at] = xid;
}

void horizon_of(Snapshot snapshot, Horizon* horizon) {
  horizon->floor = horizon->ceiling = with_epoch(snapshot->xmax);
  horizon->count = 0;

  /* A standby keeps all that is running, top-level or not, in the list for subtransactions. */
  const TransactionId* xids = snapshot->takenDuringRecovery ? snapshot->subxip : snapshot->xip;
  int count = snapshot->takenDuringRecovery ? snapshot->subxcnt : (int)snapshot->xcnt;
  for (int i = 0; i < count; i++) add_running(horizon, near(horizon->ceiling, xids[i]));
  if (own_transaction() != 0) add_running(horizon, own_transaction());
}

static bool any_running(const Horizon* horizon, uint64 from, uint64 to) {
  for (int i = 0; i < horizon->count && horizon->running[i] <= to; i++)
    if (horizon->running[i] >= from) return true;
  return false;
}

bool all_surely_ended(const Horizon* horizon, uint64 from, uint64 to) {
  return to < horizon->floor && !any_running(horizon, from, to);
}

bool surely_ended(const Horizon* horizon, uint64 xid) {
  return all_surely_ended(horizon, xid, xid);
}

bool surely_running(const Horizon* horizon, uint64 xid) {
  return xid >= horizon->ceiling || any_running(horizon, xid, xid);
}

bool same_horizon(const Horizon* a, const Horizon* b) {
  return a->ceiling == b->ceiling && a->floor == a->ceiling && b->floor == b->ceiling &&
         a->count == b->count && memcmp(a->running, b->running, a->count * sizeof(uint64)) == 0;
}

bool is_older(const Horizon* a, const Horizon* b) {
  return a->ceiling < b->ceiling || (a->ceiling == b->ceiling && a->count > b->count);
}
