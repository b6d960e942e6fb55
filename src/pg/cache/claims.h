/*
 * Who is building what, so that connections that miss at the same time build once. These are not
 * heavyweight locks, because a parallel query's processes would all share one.
 */
#pragma once

#include "pg/cache/directory.h"

/*
 * True if the caller is to build the part, and then to call release_claim(). False after waiting
 * for another builder, whose part may now be there. The wait can be cancelled.
 */
bool claim_or_wait(const PartId* id, uint64 hash);

/* Does nothing without a claim. Claims also end with the process. */
void release_claim(const PartId* id, uint64 hash);

/* True for just one of a parallel query's processes; always true outside one. */
bool first_in_parallel_query(void);
