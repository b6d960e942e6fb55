/*
 * The steps that knn_join, network_matrix and network_isochrones share. Each reads its origins,
 * opens its cursor, and then feeds that a block of origins whenever it has run out of rows.
 */
#pragma once

#include "pg/functions/batch.h"
#include "pg/functions/call.h"

#include "bridge/many.h"

/* Reads the argument "origins" into call->state, and returns the number of its places. */
uint64 read_origins(Call* call, FunctionCallInfo fcinfo, BatchOrder order);

/* A Function's `more` and `finish`. */
bool feed_origins(Call* call);
void finish_origins(Call* call);
