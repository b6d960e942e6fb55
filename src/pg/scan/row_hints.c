#include "pg/scan/row_hints.h"

#include "common/hashfn.h"

#define HINT_COUNT (1 << 17) /* 1.5 MB, of which only the pages in use take memory */

typedef struct Hint {
  uint32 owner; /* a hash of the table, and of the bits of the id that do not choose the slot */
  ItemPointerData row;
  uint16 partition;
} Hint;

static Hint hints[HINT_COUNT];

static uint32 owner_of(Oid table, int64 id) {
  uint64 high = (uint64)id / HINT_COUNT;
  return murmurhash32(murmurhash32(table ^ (uint32)(high >> 32)) ^ (uint32)high);
}

/* Consecutive ids have consecutive slots, so those of a serial column do not collide. */
static Hint* slot_for(uint32 owner, int64 id) { return &hints[((uint64)id + owner) % HINT_COUNT]; }

bool find_hint(Oid table, int64 id, int* partition, ItemPointerData* row) {
  uint32 owner = owner_of(table, id);
  const Hint* hint = slot_for(owner, id);
  *partition = hint->partition;
  *row = hint->row;
  return hint->owner == owner && ItemPointerIsValid(row);
}

void keep_hint(Oid table, int64 id, int partition, ItemPointerData row) {
  uint32 owner = owner_of(table, id);
  *slot_for(owner, id) = (Hint){owner, row, (uint16)partition};
}
