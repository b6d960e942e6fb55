#include "pg/scan/waiting_rows.h"

#include <math.h>

#include "executor/executor.h"
#include "utils/memutils.h"

typedef struct WaitingRow {
  pairingheap_node node;
  double cost;
  bool is_tested;
  ItemPointerData address;
  MinimalTuple row;
} WaitingRow;

static int cheapest_first(const pairingheap_node* a, const pairingheap_node* b, void* unused) {
  double first = ((const WaitingRow*)a)->cost, second = ((const WaitingRow*)b)->cost;
  return (first < second) - (first > second);
}

void init_waiting_rows(WaitingRows* rows, EState* executor, TupleTableSlot* scan_slot) {
  *rows = (WaitingRows){.heap.ph_compare = cheapest_first,
                        .scan_slot = scan_slot,
                        .taken = ExecInitExtraTupleSlot(executor, scan_slot->tts_tupleDescriptor,
                                                        &TTSOpsMinimalTuple)};
  rows->memory =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn rows", ALLOCSET_DEFAULT_SIZES);
}

void clear_waiting_rows(WaitingRows* rows) {
  ExecClearTuple(rows->taken);
  MemoryContextReset(rows->memory);
  pairingheap_reset(&rows->heap);
}

static void put(WaitingRows* rows, double cost, bool is_tested) {
  TupleTableSlot* slot = rows->scan_slot;
  MemoryContext outer = MemoryContextSwitchTo(rows->memory);
  WaitingRow* waiting = palloc(sizeof *waiting);
  waiting->cost = cost;
  waiting->is_tested = is_tested;
  waiting->address = slot->tts_tid;
  waiting->row = ExecCopySlotMinimalTuple(slot);
  MemoryContextSwitchTo(outer);
  pairingheap_add(&rows->heap, &waiting->node);
}

void put_waiting(WaitingRows* rows) {
  const TupleTableSlot* slot = rows->scan_slot;
  int last = slot->tts_tupleDescriptor->natts - 1;
  put(rows, slot->tts_isnull[last] ? INFINITY : DatumGetFloat8(slot->tts_values[last]), true);
}

void put_untested(WaitingRows* rows, double least) { put(rows, least, false); }

bool take_waiting(WaitingRows* rows, double limit, bool* is_tested) {
  if (!has_waiting_rows(rows) || ((WaitingRow*)pairingheap_first(&rows->heap))->cost > limit)
    return false;
  WaitingRow* waiting = (WaitingRow*)pairingheap_remove_first(&rows->heap);
  slot_getallattrs(ExecStoreMinimalTuple(waiting->row, rows->taken, true));

  TupleTableSlot* slot = ExecClearTuple(rows->scan_slot);
  size_t count = slot->tts_tupleDescriptor->natts;
  memcpy(slot->tts_values, rows->taken->tts_values, count * sizeof(Datum));
  memcpy(slot->tts_isnull, rows->taken->tts_isnull, count * sizeof(bool));
  ExecStoreVirtualTuple(slot)->tts_tid = waiting->address;
  *is_tested = waiting->is_tested;
  pfree(waiting);
  return true;
}
