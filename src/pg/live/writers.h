/* The writes to a source's tables that the change log cannot show yet. */
#pragma once

#include "pg/live/fingerprint.h"

/* Whether a statement of this transaction may be half way through writing one of the tables, so
 * that rows have changed and the log does not know yet. */
bool is_being_written(const Fingerprint* fingerprint);

/* Has serializable isolation take note of the tables as if they had been scanned. */
void note_serializable_read(const Fingerprint* fingerprint, uint64 source, Snapshot snapshot);
