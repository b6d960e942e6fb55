#include "pg/cache/rollback.h"

#include "access/xact.h"
#include "utils/memutils.h"

#include "pg/cache/directory.h"

typedef struct NewSource {
  uint64 source;
  SubTransactionId made_in;
  struct NewSource* earlier;
} NewSource;

static NewSource* latest = NULL; /* in TopTransactionContext */

/* While a subtransaction is open, those with higher ids are all inside it. */
static void evict_since(SubTransactionId rolled_back) {
  for (; latest != NULL && latest->made_in >= rolled_back; latest = latest->earlier)
    directory_remove_source(latest->source);
}

static void on_transaction_event(XactEvent event, void* unused) {
  if (event == XACT_EVENT_ABORT) evict_since(TopSubTransactionId);
  if (event == XACT_EVENT_COMMIT || event == XACT_EVENT_PREPARE) latest = NULL;
}

static void on_subtransaction_event(SubXactEvent event, SubTransactionId id,
                                    SubTransactionId parent, void* unused) {
  if (event == SUBXACT_EVENT_ABORT_SUB) evict_since(id);
}

void evict_on_rollback(uint64 source) {
  static bool is_listening = false;
  if (!directory_open()) return;
  if (!is_listening) {
    RegisterXactCallback(on_transaction_event, NULL);
    RegisterSubXactCallback(on_subtransaction_event, NULL);
    is_listening = true;
  }
  NewSource* made = MemoryContextAlloc(TopTransactionContext, sizeof *made);
  *made = (NewSource){source, GetCurrentSubTransactionId(), latest};
  latest = made;
}
