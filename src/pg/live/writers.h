/* The writes to a source's tables that the change log cannot show yet. */
#pragma once

#include "pg/live/fingerprint.h"

/* Whether a statement of this transaction may be half way through writing one of the tables, so
 * that rows have changed and the log does not know yet. */
bool is_being_written(const Fingerprint* fingerprint);

/* Under SERIALIZABLE, records a read of the whole of the tables, although the cache serves it. */
void note_serializable_read(const Fingerprint* fingerprint, uint64 source, Snapshot snapshot);
