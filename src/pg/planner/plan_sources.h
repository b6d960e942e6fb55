/*
 * Our functions name their tables in text, so PostgreSQL does not know that a plan reads them. Here
 * each source is put into the plan's range table, where the tables of a FROM clause are. A cached
 * plan then locks it before running, and is made anew when the table is altered. The entries also
 * let us decide, each time that a plan starts, whether it may run in parallel mode.
 */
#pragma once

#include "pg/support/core.h"

#include "nodes/pathnodes.h"

/* `name` is the text that names the source, or NULL if it is not a constant. `root` may be NULL. */
void add_source_to_plan(PlannerInfo* root, const char* name);

/* Keeps the whole statement out of parallel mode. Call it while the chosen path becomes a plan. */
void run_without_workers(PlannerInfo* root);

void install_executor_hook(void);
