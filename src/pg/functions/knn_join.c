/*
 * knn_join. The origins go through a sort, which brings each one's entrances together and spills to
 * disk past work_mem, and are then searched one at a time.
 */
#include "pg/functions/locations.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

enum { AT_ID, AT_KIND, AT_PLACE_ID, AT_X, AT_Y, COLUMN_COUNT };

typedef struct Batch {
  MemoryContext context;
  Tuplesortstate* origins;
  TupleTableSlot *in, *next; /* `next` is empty at the end */
  uint64 count;
  RkPosition* entrances;
  size_t capacity;
} Batch;

static Batch* new_batch(MemoryContext parent) {
  MemoryContext context = AllocSetContextCreate(parent, "roadknn join", ALLOCSET_SMALL_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(context);
  TupleDesc columns = CreateTemplateTupleDesc(COLUMN_COUNT);
  for (int at = 0; at < COLUMN_COUNT; at++)
    TupleDescInitEntry(columns, (AttrNumber)(at + 1), NULL, at < AT_X ? INT8OID : FLOAT8OID, -1, 0);

  Batch* batch = palloc(sizeof *batch);
  *batch = (Batch){
      .context = context,
      .origins = tuplesort_begin_heap(columns, 1, (AttrNumber[]){AT_ID + 1},
                                      (Oid[]){Int8LessOperator}, (Oid[]){InvalidOid},
                                      (bool[]){false}, work_mem, NULL, TUPLESORT_NONE),
      .in = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual),
      .next = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple),
      .entrances = palloc(sizeof(RkPosition)),
      .capacity = 1,
  };
  MemoryContextSwitchTo(outer);
  return batch;
}

static void add_origin(void* sink, int64 id, const RkPlace* place) {
  Batch* batch = sink;
  Datum* values = ExecClearTuple(batch->in)->tts_values;
  values[AT_ID] = Int64GetDatum(id);
  values[AT_KIND] = Int64GetDatum(place->kind);
  values[AT_PLACE_ID] = Int64GetDatum(place->id);
  values[AT_X] = Float8GetDatum(place->point.x);
  values[AT_Y] = Float8GetDatum(place->point.y);
  memset(batch->in->tts_isnull, false, COLUMN_COUNT);
  tuplesort_puttupleslot(batch->origins, ExecStoreVirtualTuple(batch->in));
  batch->count++;
}

static void advance(Batch* batch) {
  CHECK_FOR_INTERRUPTS();
  if (tuplesort_gettupleslot(batch->origins, true, false, batch->next, NULL))
    slot_getallattrs(batch->next);
}

static bool start_next_origin(Call* call) {
  Batch* batch = call->state;
  if (TupIsNull(batch->next)) return false;
  const Datum* values = batch->next->tts_values;
  int64 id = DatumGetInt64(values[AT_ID]);
  size_t count = 0;
  for (; !TupIsNull(batch->next) && DatumGetInt64(values[AT_ID]) == id; advance(batch)) {
    if (count == batch->capacity)
      batch->entrances = repalloc(batch->entrances, (batch->capacity *= 2) * sizeof(RkPosition));
    RkPlace place = {(RkPlaceKind)DatumGetInt64(values[AT_KIND]),
                     DatumGetInt64(values[AT_PLACE_ID]),
                     {DatumGetFloat8(values[AT_X]), DatumGetFloat8(values[AT_Y])}};
    count += locate_origin(call, &place, "origin", &id, &batch->entrances[count]) ? 1 : 0;
  }
  CORE(rk_join_start(*call->cursor, id, batch->entrances, count));
  return true;
}

static bool start_join(Call* call, FunctionCallInfo fcinfo) {
  Batch* batch = call->state = new_batch(call->context);
  read_locations(call, fcinfo, 2, "origin", add_origin, batch);
  tuplesort_performsort(batch->origins);
  CORE(rk_join_open(&call->query, batch->count, call->cursor));
  advance(batch);
  return start_next_origin(call);
}

static void finish_join(Call* call) {
  Batch* batch = call->state;
  tuplesort_end(batch->origins);
  MemoryContextDelete(batch->context);
}

PG_FUNCTION_INFO_V1(roadknn_knn_join);
Datum roadknn_knn_join(PG_FUNCTION_ARGS) {
  static const Function function = {.pois = 1,
                                    .k = 3,
                                    .max_cost = 4,
                                    .direction = 5,
                                    .among = 6,
                                    .algorithm = 7,
                                    .start = start_join,
                                    .more = start_next_origin,
                                    .finish = finish_join};
  return call_rows(fcinfo, &function);
}
