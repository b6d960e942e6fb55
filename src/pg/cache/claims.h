/*
 * A claim says that one process is building a part, so that others that need it wait instead of
 * building it too. Claims are not heavyweight locks, because a parallel query's processes would all
 * share one.
 */
#pragma once

#include "pg/cache/directory.h"

/* Finds the shared table of claims. Without it nobody waits, and each process builds for itself. */
bool claims_open(void);

/*
 * True if the caller is to build the part, and then to call release_claim(). False after waiting
 * for another builder, whose part may now be there. The wait can be cancelled.
 */
bool claim_or_wait(const PartId* id, uint64 hash);

/* Does nothing without a claim. Claims also end with the process. */
void release_claim(const PartId* id, uint64 hash);

/*
 * True for just one of a parallel query's processes, so that only that one gives a warning. Always
 * true outside a parallel query.
 */
bool first_in_parallel_query(void);
