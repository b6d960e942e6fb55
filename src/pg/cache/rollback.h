/* A registration that is cancelled or rolled back must not leave its parts in shared memory. */
#pragma once

#include "pg/support/core.h"

/* Evicts the parts of a new source if the current transaction or subtransaction is rolled back. */
void evict_on_rollback(uint64 source);
