/* Rows that have been read ahead of their turn, by ascending cost. */
#pragma once

#include "pg/support/core.h"

#include "lib/pairingheap.h"
#include "nodes/execnodes.h"

typedef struct WaitingRows {
  pairingheap heap;
  MemoryContext memory;
  TupleTableSlot* scan_slot; /* virtual, with the cost as its last column */
  TupleTableSlot* taken;     /* holds the values of the row that was taken last */
} WaitingRows;

void init_waiting_rows(WaitingRows* rows, EState* executor, TupleTableSlot* scan_slot);
void clear_waiting_rows(WaitingRows* rows);

static inline bool has_waiting_rows(const WaitingRows* rows) {
  return !pairingheap_is_empty(&rows->heap);
}

/* Adds a copy of the row in the scan's slot. */
void put_waiting(WaitingRows* rows);

/* The same for a row whose conditions have not been tested. It costs at least `least`. */
void put_untested(WaitingRows* rows, double least);

/* Moves the cheapest row to that slot if it costs at most `limit`. A NULL cost is infinite. */
bool take_waiting(WaitingRows* rows, double limit, bool* is_tested);
