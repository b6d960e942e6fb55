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

#define TICK_MS 2000 /* a connection is idle once a whole tick has passed without a use */

static void (*release_parts)(void);
static TimeoutId timer;
static volatile sig_atomic_t used_in_this_tick, release_is_due;
static volatile uint64 removals_seen;

static void on_tick(void) {
  release_is_due = !used_in_this_tick && directory_removals() != removals_seen;
  used_in_this_tick = false;
  if (release_is_due) HandleCatchupInterrupt();
}

static void on_transaction_event(XactEvent event, void* unused) {
  if (event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE &&
      event != XACT_EVENT_ABORT)
    return;
  if (release_is_due && event == XACT_EVENT_PRE_COMMIT) {
    release_is_due = false;
    removals_seen = directory_removals();
    release_parts();
  }

  /* PostgreSQL stops all timers after an error, so each transaction's end checks ours. */
  bool is_running = get_timeout_active(timer);
  if (holds_any_part() && !is_running)
    enable_timeout_every(timer, TimestampTzPlusMilliseconds(GetCurrentTimestamp(), TICK_MS),
                         TICK_MS);
  if (!holds_any_part() && is_running) disable_timeout(timer, false);
}

void note_cache_use(void (*release)(void)) {
  used_in_this_tick = true;
  release_is_due = false;
  if (likely(release_parts != NULL) || IsParallelWorker()) return;
  timer = RegisterTimeout(USER_TIMEOUT, on_tick);
  RegisterXactCallback(on_transaction_event, NULL);
  release_parts = release;
}
