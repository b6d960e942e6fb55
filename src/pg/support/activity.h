#pragma once

#include "pg/support/core.h"

/* Shows what is being done in pg_stat_activity, as a comment before the query; NULL takes it away.
 * Never raises an error. */
void show_activity(const char* verb, const char* object);
