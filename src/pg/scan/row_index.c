#include "pg/scan/row_index.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "pg/scan/attempt.h"
#include "pg/source/reader.h"

typedef struct RowReading {
  const CandidateSearch* search;
  int32 srid;
  List* places;
} RowReading;

static void read_row(void* argument) {
  RowReading* reading = argument;
  reading->places = places_of_row(reading->search, reading->srid);
}

List* index_rows(RowFinder* rows, const CandidateSearch* search, int32 srid, RkPois** out) {
  RkPoiRows* indexed = new_poi_rows();
  List* unreadable = NIL;
  MemoryContext outer = CurrentMemoryContext;
  MemoryContext each = AllocSetContextCreate(outer, "roadknn row", ALLOCSET_DEFAULT_SIZES);
  int level = hide_notices();
  int count = number_rows(rows);
  for (int number = 0; number < count; number++) {
    CHECK_FOR_INTERRUPTS();
    MemoryContextReset(each);
    fetch_only_row(rows, number);
    RowReading reading = {search, srid, NIL};
    MemoryContextSwitchTo(each);
    bool is_read = attempt(read_row, &reading);
    MemoryContextSwitchTo(outer);
    if (!is_read) unreadable = lappend_int(unreadable, number);
    ListCell* cell;
    foreach (cell, reading.places) add_poi_row(indexed, number, lfirst(cell));
  }
  AtEOXact_GUC(false, level);
  MemoryContextDelete(each);
  CORE(rk_pois_build(indexed, (RkOwner){0}, srid, out));
  return unreadable;
}
