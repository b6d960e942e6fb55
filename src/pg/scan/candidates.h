/*
 * The ids of a table's POIs in ascending cost. They are those of all its rows, whatever the caller
 * may see, as the entries of a real index are. So nothing here may speak of any one of them.
 */
#pragma once

#include "pg/functions/search.h"

#include "bridge/scan.h"
#include "pg/source/spec.h"

typedef struct Candidates {
  Call* call;
  RkPois** pois;
  uint64 source;
  int32 srid;

  bool is_unusable; /* the table cannot be indexed, so its rows must be sorted */
  bool has_lon_lat; /* a row whose geometry is empty may be indexed at another place */
} Candidates;

typedef struct CandidateSearch {
  Oid table;
  AttrNumber key, column;
  bool inbound;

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

static inline RkCandidate next_candidate(const Candidates* candidates) {
  RkCandidate next;
  CORE(rk_scan_next(*candidates->call->cursor, &next));
  return next;
}

/* NULL if there has been no search. */
const char* candidates_algorithm(const Candidates* candidates);
