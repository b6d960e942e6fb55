/*
 * Where this connection last saw the row of each POI. A filtered scan fetches dozens of rows, and
 * going straight to each takes half the time of asking an index. A hint may be stale or belong to
 * another row, so whoever follows one must check the row that is there.
 */
#pragma once

#include "pg/support/core.h"

#include "storage/itemptr.h"

/* `table` is the scanned table, and `partition` a number that the scan gives to one of its parts.
 */
bool find_hint(Oid table, int64 id, int* partition, ItemPointerData* row);
void keep_hint(Oid table, int64 id, int partition, ItemPointerData row);
