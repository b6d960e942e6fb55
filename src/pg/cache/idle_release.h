/*
 * Makes a connection that has stopped calling roadknn give up the parts that were evicted or
 * replaced since. Otherwise each idle connection of a pool could keep a whole old network alive.
 */
#pragma once

#include "pg/support/core.h"

/*
 * Call this at the start of each statement. When there has been no such call for a few seconds and
 * parts have left the directory, `release` is called at the end of a transaction, where no
 * statement is running.
 */
void note_cache_use(void (*release)(void));
