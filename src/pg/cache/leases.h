/*
 * A lease is this connection's hold on one part, shared or private. This file implements the store
 * that the core keeps its parts in: see RkHost in bridge.h.
 */
#pragma once

#include "pg/cache/directory.h"

/* Fills in the callbacks by which the core finds and publishes parts. */
void offer_store(RkHost* host);

void leases_begin_statement(void);

/* The shared parts that we hold although they have been evicted or replaced, as a list of Part. */
List* outdated_parts(void);

bool holds_any_part(void);

/* The parts that only this connection has, as a list of Part. */
List* private_parts(void);
