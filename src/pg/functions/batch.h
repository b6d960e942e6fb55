/*
 * Any number of origins, in bounded memory. They come out one at a time with all their entrances.
 */
#pragma once

#include "pg/support/core.h"

typedef struct Batch Batch;

typedef struct Origin {
  int64 id;
  RkPlace place;
} Origin;

typedef enum BatchOrder {
  BATCH_BY_ID,
  BATCH_BY_AREA, /* so that a search finds in the processor's cache what the last one used */
} BatchOrder;

Batch* batch_begin(MemoryContext parent, BatchOrder order);

/* A PlaceSink. */
void batch_add(void* batch, int64 id, const RkPlace* place);
uint64 batch_size(const Batch* batch);

/*
 * Call this after the last batch_add(). It points *rows at the entrances of the next origin and
 * returns their number, or 0 when no origin is left.
 */
size_t batch_next(Batch* batch, const Origin** rows);

void batch_end(Batch* batch);
