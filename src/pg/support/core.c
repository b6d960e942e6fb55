#include "pg/support/core.h"

#include "mb/pg_wchar.h"

static int sqlstate_of(RkFault fault) {
  switch (fault) {
    case RK_BAD_DATA:
      return ERRCODE_DATA_EXCEPTION;
    case RK_BAD_ARGUMENT:
      return ERRCODE_INVALID_PARAMETER_VALUE;
    case RK_DUPLICATE_ID:
      return ERRCODE_UNIQUE_VIOLATION;
    case RK_OVER_LIMIT:
      return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
    case RK_CANNOT_RUN:
      return ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE;
    case RK_OUT_OF_MEMORY:
      return ERRCODE_OUT_OF_MEMORY;
    default:
      return ERRCODE_INTERNAL_ERROR;
  }
}

/* A message that quotes the user's text may have been cut in the middle of a character. */
static int whole_characters(const char* text) {
  return pg_encoding_verifymbstr(GetDatabaseEncoding(), text, (int)strlen(text));
}

void raise_core_error(void) {
  if (rk_error.fault == RK_HOST) PG_RE_THROW();
  ereport(ERROR, errcode(sqlstate_of(rk_error.fault)),
          errmsg("%.*s", whole_characters(rk_error.message), rk_error.message),
          rk_error.hint[0] != '\0' ? errhint("%s", rk_error.hint) : 0);
}

bool run_for_core(void (*work)(void* argument), void* argument) {
  volatile bool succeeded = true;
  PG_TRY();
  { work(argument); }
  PG_CATCH();
  { succeeded = false; }
  PG_END_TRY();
  return succeeded;
}

typedef struct Slot {
  void* object;
  MemoryContextCallback callback;
} Slot;

static void free_slot(void* slot) { FREE_OBJECT(&((Slot*)slot)->object); }

void* owned_slot(MemoryContext context) {
  Slot* slot = MemoryContextAllocZero(context, sizeof *slot);
  slot->callback.func = free_slot;
  slot->callback.arg = slot;
  MemoryContextRegisterResetCallback(context, &slot->callback);
  return &slot->object;
}
