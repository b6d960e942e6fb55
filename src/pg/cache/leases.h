/* The parts that this connection holds, shared or private: the core's store, on our side. */
#pragma once

#include "pg/cache/directory.h"

/* Fills in the callbacks by which the core finds and publishes parts. */
void offer_store(RkHost* host);

void leases_begin_statement(void);

/* The parts that we hold and the cache has evicted since the last call, as a list of Part. */
List* leases_lost(void);

/* The parts that only this connection has, as a list of Part. */
List* private_parts(void);
