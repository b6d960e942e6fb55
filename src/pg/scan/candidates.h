/*
 * The ids of a table's POIs in ascending cost. They are those of all its rows, whatever the caller
 * may see, as the entries of a real index are. So nothing here may speak of any one of them.
 */
#pragma once

#include "pg/functions/search.h"

#include "executor/tuptable.h"

#include "bridge/scan.h"
#include "pg/source/spec.h"

typedef struct Candidates {
  MemoryContext context;
  Call* call;
  RkPois** pois;
  uint64 source;
  int32 srid;

  bool is_unusable; /* the table cannot be indexed, so its rows must be sorted */
  bool has_lon_lat; /* a row whose geometry is empty may be indexed at another place */

  bool are_numbers;     /* the ids are those of row_index.h */
  List* unreadable;     /* the numbers that are not in that index. They come first. */
  int unreadable_given; /* in this search */

  RkPosition* start; /* of this search */
  size_t start_count;
  RkCursor** trips; /* for quiet_cost() */
} Candidates;

typedef struct CandidateSearch {
  Oid table;
  AttrNumber key, column;
  Oid column_type;
  bool inbound;
  struct RowFinder* rows;
  TupleTableSlot* row; /* the scan's slot */

  NullableDatum network, location;
  Oid location_type;
  double max_cost;
  uint32 expected;
} CandidateSearch;

/* If not, the table is indexed with its owner's rights, which parallel mode rules out. */
bool sees_all_rows(const SourceSpec* spec);

/*
 * Starts a search, to be read with next_candidate(). False if it can find nothing, because the
 * location is not on the network or the table is unusable. `candidates` is all zeros at first, and
 * keeps in `context` what later searches of the same table need.
 */
bool start_candidates(Candidates* candidates, MemoryContext context, const CandidateSearch* search);

/* Its cost is infinite after the last one, and negative if the index does not know it. */
static inline RkCandidate next_candidate(Candidates* candidates) {
  if (unlikely(candidates->unreadable_given < list_length(candidates->unreadable)))
    return (RkCandidate){list_nth_int(candidates->unreadable, candidates->unreadable_given++), -1,
                         true};
  RkCandidate next;
  CORE(rk_scan_next(*candidates->call->cursor, &next));
  return next;
}

/* The RkPlaces of the row in the scan's slot. */
List* places_of_row(const CandidateSearch* search, int32 srid);

/* That row's cost in this search, or infinity. Unlike network_cost, it says nothing of the row. */
double quiet_cost(const Candidates* candidates, const CandidateSearch* search);

/* NULL if there has been no search. */
const char* candidates_algorithm(const Candidates* candidates);
