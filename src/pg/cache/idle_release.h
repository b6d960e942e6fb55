/*
 * Makes a connection give up evicted or replaced parts of the sources that it has stopped using.
 * Otherwise each idle connection of a pool could keep a whole old network alive.
 */
#pragma once

#include "pg/support/core.h"

/*
 * From now on, `release` is called every few seconds if parts have left the directory. That happens
 * at the end of a transaction, where no statement is running. It returns true if it has released
 * all outdated parts, and false to be called again because some are still in use.
 */
void release_when_idle(bool (*release)(void));

/* A coarse clock by which to note when a source was last used. */
int current_tick(void);

/* Whether a whole tick has passed since `last_use`. */
bool is_idle_since(int last_use);
