/* Progress reports for the administrator. */
#pragma once

#include "pg/support/core.h"

/* Shows what is being done in pg_stat_activity, as a comment before the query; NULL takes it away.
 * Never raises an error. */
void show_activity(const char* activity);

/* Shows how many rows of a source have been read. `table` gives the estimated total, and may be
 * InvalidOid. */
void show_rows_read(const char* noun, uint64 rows, Oid table);
