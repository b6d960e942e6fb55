#include "pg/functions/origins.h"

#include "pg/functions/locations.h"

uint64 read_origins(Call* call, FunctionCallInfo fcinfo, BatchOrder order) {
  call->state = batch_begin(call->context, order);
  read_locations(call, fcinfo, argument_position(&call->function->arguments, "origins"), "origin",
                 batch_add, call->state);
  return batch_size(call->state);
}

/* Returns whether the cursor has room for another. */
static bool add_origin(Call* call, const Origin* rows, size_t count) {
  RkPosition one;
  RkPosition* entrances = count > 1 ? palloc(count * sizeof one) : &one;
  size_t found = 0;
  for (size_t i = 0; i < count; i++)
    found += locate_origin(call, &rows[i].place, "origin", &rows[i].id, &entrances[found]) ? 1 : 0;
  bool has_room;
  CORE(rk_add_origin(*call->cursor, rows->id, entrances, found, &has_room));
  if (count > 1) pfree(entrances);
  return has_room;
}

bool feed_origins(Call* call) {
  const Origin* rows;
  size_t count = batch_next(call->state, &rows);
  if (count == 0) return false;
  while (add_origin(call, rows, count) && (count = batch_next(call->state, &rows)) > 0) continue;
  return true;
}

void finish_origins(Call* call) { batch_end(call->state); }
