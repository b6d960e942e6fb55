#include "pg/scan/attempt.h"

#include "access/xact.h"
#include "utils/resowner.h"

/* These errors are about the statement or the server. Any other may be about a row. */
static bool ends_statement(int code) {
  int category = ERRCODE_TO_CATEGORY(code);
  return category == ERRCODE_OPERATOR_INTERVENTION || category == ERRCODE_TRANSACTION_ROLLBACK ||
         category == ERRCODE_INSUFFICIENT_RESOURCES || code == ERRCODE_LOCK_NOT_AVAILABLE;
}

bool attempt(void (*work)(void* argument), void* argument) {
  MemoryContext context = CurrentMemoryContext;
  ResourceOwner resources = CurrentResourceOwner;
  volatile bool is_done = true;
  BeginInternalSubTransaction(NULL);
  MemoryContextSwitchTo(context);
  PG_TRY();
  {
    work(argument);
    ReleaseCurrentSubTransaction();
  }
  PG_CATCH();
  {
    MemoryContextSwitchTo(context);
    ErrorData* error = CopyErrorData();
    FlushErrorState();
    RollbackAndReleaseCurrentSubTransaction();
    MemoryContextSwitchTo(context);
    CurrentResourceOwner = resources;
    error->context = NULL; /* it may name the row that was being read */
    if (ends_statement(error->sqlerrcode)) ReThrowError(error);
    is_done = false;
  }
  PG_END_TRY();
  MemoryContextSwitchTo(context);
  CurrentResourceOwner = resources;
  return is_done;
}

int hide_notices(void) {
  int level = NewGUCNestLevel();
  set_config_option("client_min_messages", "error", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                    true, 0, false);
  return level;
}
