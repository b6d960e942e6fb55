/*
 * An idle backend runs no code of ours, and a timer's signal handler may not free memory. So the
 * handler asks for a catchup interrupt, the one by which PostgreSQL makes idle backends read their
 * invalidation messages. The backend then runs an empty transaction, and our callback with it.
 */
#include "pg/cache/idle_release.h"

#include "access/parallel.h"
#include "access/xact.h"
#include "storage/sinval.h"
#include "utils/timeout.h"

#include "pg/cache/leases.h"

#define TICK_MS 2000

static bool (*release_parts)(void);
static TimeoutId timer;
static volatile sig_atomic_t ticks, release_is_due;
static volatile uint64 removals_seen;

int current_tick(void) { return ticks; }

bool is_idle_since(int last_use) { return ticks - last_use >= 2; }

static void on_tick(void) {
  ticks++;
  release_is_due = directory_removals() != removals_seen;
  if (release_is_due) HandleCatchupInterrupt();
}

static void on_transaction_event(XactEvent event, void* unused) {
  if (event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE &&
      event != XACT_EVENT_ABORT)
    return;
  if (release_is_due && event == XACT_EVENT_PRE_COMMIT) {
    release_is_due = false;
    uint64 removals = directory_removals();
    if (release_parts()) removals_seen = removals;
  }

  /* PostgreSQL stops all timers after an error, so each transaction's end checks ours. */
  bool is_running = get_timeout_active(timer);
  if (holds_any_part() && !is_running)
    enable_timeout_every(timer, TimestampTzPlusMilliseconds(GetCurrentTimestamp(), TICK_MS),
                         TICK_MS);
  if (!holds_any_part() && is_running) disable_timeout(timer, false);
}

void release_when_idle(bool (*release)(void)) {
  if (likely(release_parts != NULL) || IsParallelWorker()) return;
  timer = RegisterTimeout(USER_TIMEOUT, on_tick);
  RegisterXactCallback(on_transaction_event, NULL);
  release_parts = release;
}
