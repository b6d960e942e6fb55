/*
 * Origins are held in memory one chunk at a time. If there is more than one chunk, all rows first
 * go through a sort by id, which can spill to disk. That keeps the entrances of one origin, which
 * share an id, in the same chunk.
 */
#include "pg/functions/batch.h"

#include <math.h>

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "pg/source/fields.h"

#define CHUNK_ROWS 262144 /* 19 MB */
#define GRID_SIDE 64

enum { AT_ID, AT_KIND, AT_PLACE_ID, AT_SIDE, AT_X, AT_Y, AT_HEIGHT, AT_DELAY, COLUMN_COUNT };

struct Batch {
  MemoryContext context;
  BatchOrder order;
  uint64 size;

  Tuplesortstate* sort;
  TupleTableSlot *in, *ahead; /* `ahead` is the first row of the next chunk */

  Origin* rows; /* the chunk, by id */
  size_t count, capacity;
  uint32* starts; /* where each id starts in `rows`, in visiting order; NULL until sorted */
  size_t start_count, next_start;
};

Batch* batch_begin(MemoryContext parent, BatchOrder order) {
  MemoryContext context = AllocSetContextCreate(parent, "roadknn batch", ALLOCSET_SMALL_SIZES);
  Batch* batch = MemoryContextAllocZero(context, sizeof *batch);
  batch->context = context;
  batch->order = order;
  batch->capacity = 64;
  batch->rows = MemoryContextAlloc(context, batch->capacity * sizeof(Origin));
  return batch;
}

static void append(Batch* batch, Origin origin) {
  if (batch->count == batch->capacity)
    batch->rows = repalloc(batch->rows, (batch->capacity *= 8) * sizeof(Origin));
  batch->rows[batch->count++] = origin;
}

static void begin_sort(Batch* batch) {
  MemoryContext outer = MemoryContextSwitchTo(batch->context);
  TupleDesc columns = CreateTemplateTupleDesc(COLUMN_COUNT);
  for (int at = 0; at < COLUMN_COUNT; at++)
    TupleDescInitEntry(columns, (AttrNumber)(at + 1), NULL, at < AT_X ? INT8OID : FLOAT8OID, -1, 0);
  batch->sort =
      tuplesort_begin_heap(columns, 1, (AttrNumber[]){AT_ID + 1}, (Oid[]){Int8LessOperator},
                           (Oid[]){InvalidOid}, (bool[]){false}, work_mem, NULL, TUPLESORT_NONE);
  batch->in = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual);
  batch->ahead = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
  MemoryContextSwitchTo(outer);
}

static void spill(Batch* batch) {
  if (batch->sort == NULL) begin_sort(batch);
  for (const Origin* row = batch->rows; row < batch->rows + batch->count; row++) {
    CHECK_FOR_INTERRUPTS();
    Datum* values = ExecClearTuple(batch->in)->tts_values;
    values[AT_ID] = Int64GetDatum(row->id);
    values[AT_KIND] = Int64GetDatum(row->place.kind);
    values[AT_PLACE_ID] = Int64GetDatum(row->place.id);
    values[AT_SIDE] = Int64GetDatum(row->place.side);
    values[AT_DELAY] = Float8GetDatum(row->place.delay);
    values[AT_X] = Float8GetDatum(row->place.point.x);
    values[AT_Y] = Float8GetDatum(row->place.point.y);
    values[AT_HEIGHT] = Float8GetDatum(row->place.has_height ? row->place.height : NAN);
    memset(batch->in->tts_isnull, false, COLUMN_COUNT);
    tuplesort_puttupleslot(batch->sort, ExecStoreVirtualTuple(batch->in));
  }
  batch->count = 0;
}

void batch_add(void* sink, int64 id, const RkPlace* place) {
  Batch* batch = sink;
  if (batch->count == CHUNK_ROWS) spill(batch);
  append(batch, (Origin){id, *place});
  batch->size++;
}

uint64 batch_size(const Batch* batch) { return batch->size; }

static void advance(Batch* batch) {
  CHECK_FOR_INTERRUPTS();
  if (tuplesort_gettupleslot(batch->sort, true, false, batch->ahead, NULL))
    slot_getallattrs(batch->ahead);
}

static void read_chunk(Batch* batch) {
  const Datum* values = batch->ahead->tts_values;
  for (batch->count = 0; !TupIsNull(batch->ahead); advance(batch)) {
    int64 id = DatumGetInt64(values[AT_ID]);
    if (batch->count >= CHUNK_ROWS && id != batch->rows[batch->count - 1].id) return;
    RkPlace place = {.kind = (RkPlaceKind)DatumGetInt64(values[AT_KIND]),
                     .id = DatumGetInt64(values[AT_PLACE_ID]),
                     .point = {DatumGetFloat8(values[AT_X]), DatumGetFloat8(values[AT_Y])},
                     .side = (RkSide)DatumGetInt64(values[AT_SIDE]),
                     .delay = DatumGetFloat8(values[AT_DELAY]),
                     .has_height = !isnan(DatumGetFloat8(values[AT_HEIGHT])),
                     .height = (float)DatumGetFloat8(values[AT_HEIGHT])};
    append(batch, (Origin){id, place});
  }
}

typedef struct Grid {
  RkPoint low, high;
} Grid;

static bool is_point(const Origin* row) {
  return row->place.kind == RK_AT_POINT && isfinite(row->place.point.x + row->place.point.y);
}

static Grid grid_around(const Batch* batch) {
  Grid grid = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (const Origin* row = batch->rows; row < batch->rows + batch->count; row++) {
    if (!is_point(row)) continue;
    RkPoint point = row->place.point;
    grid = (Grid){{Min(grid.low.x, point.x), Min(grid.low.y, point.y)},
                  {Max(grid.high.x, point.x), Max(grid.high.y, point.y)}};
  }
  return grid;
}

static int step(double value, double low, double high) {
  double share = (value - low) / (high - low);
  return share > 0 ? (int)(Min(share, 1) * (GRID_SIDE - 1)) : 0; /* also for NaN */
}

/* A batch too small to gain from being visited area by area stays in id order. */
static int cell_of(const Batch* batch, const Grid* grid, const Origin* row) {
  if (batch->order == BATCH_BY_ID || batch->count < 1000 || !is_point(row)) return 0;
  return step(row->place.point.y, grid->low.y, grid->high.y) * GRID_SIDE +
         step(row->place.point.x, grid->low.x, grid->high.x);
}

/* Orders the origins by the grid cell of their first entrance, with a counting sort. */
static void plan_visits(Batch* batch) {
  Grid grid = grid_around(batch);
  uint32 next[GRID_SIDE * GRID_SIDE + 1] = {0};
  if (batch->starts != NULL) pfree(batch->starts);
  batch->starts = MemoryContextAlloc(batch->context, batch->count * sizeof(uint32));

  for (size_t i = 0; i < batch->count; i++)
    if (i == 0 || batch->rows[i].id != batch->rows[i - 1].id)
      next[cell_of(batch, &grid, &batch->rows[i]) + 1]++;
  for (size_t cell = 1; cell < lengthof(next); cell++) next[cell] += next[cell - 1];
  for (size_t i = 0; i < batch->count; i++)
    if (i == 0 || batch->rows[i].id != batch->rows[i - 1].id)
      batch->starts[next[cell_of(batch, &grid, &batch->rows[i])]++] = (uint32)i;
  batch->start_count = next[lengthof(next) - 1];
  batch->next_start = 0;
}

static void next_chunk(Batch* batch) {
  bool is_first = batch->starts == NULL;
  if (batch->sort == NULL) {
    if (!is_first) return;
    qsort(batch->rows, batch->count, sizeof(Origin), compare_ids); /* the id is the first member */
  } else {
    if (is_first) {
      spill(batch);
      tuplesort_performsort(batch->sort);
      advance(batch);
    }
    read_chunk(batch);
  }
  plan_visits(batch);
}

size_t batch_next(Batch* batch, const Origin** rows) {
  CHECK_FOR_INTERRUPTS();
  if (batch->next_start == batch->start_count) next_chunk(batch);
  if (batch->next_start == batch->start_count) return 0;

  const Origin* first = *rows = &batch->rows[batch->starts[batch->next_start++]];
  if (batch->next_start < batch->start_count)
    __builtin_prefetch(&batch->rows[batch->starts[batch->next_start]]);
  size_t count = 1;
  while (first + count < batch->rows + batch->count && first[count].id == first->id) count++;
  return count;
}

void batch_end(Batch* batch) {
  if (batch->sort != NULL) tuplesort_end(batch->sort);
  MemoryContextDelete(batch->context);
}
