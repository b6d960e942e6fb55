/*
 * Fetches the rows of a table, or of its partitions, that the statement's snapshot sees: those with
 * one POI id, or all of them. Each is put into the scan's slot, with a NULL cost. Row security is
 * not applied here.
 */
#pragma once

#include "pg/scan/candidates.h"

#include "nodes/execnodes.h"

typedef struct RowFinder RowFinder;

/* `candidates` is where the ids will come from. It knows the text or uuid that each stands for. */
RowFinder* row_finder_begin(CustomScanState* node, const Candidates* candidates);
void row_finder_end(RowFinder* finder);

/* Each chooses the rows that next_row() will fetch. */
void find_rows_with_id(RowFinder* finder, int64 id);
void find_all_rows(RowFinder* finder);

/* False when there is none left. */
bool next_row(RowFinder* finder);

/* Of the row that next_row() has just fetched. False if its key cannot be an id. */
bool row_id(const RowFinder* finder, int64* id);

/* Fetches the row of an id that at most one row has, if there is one. */
bool fetch_only_row(RowFinder* finder, int64 id);

/*
 * From now on, a row's id is a number of its own, whatever its key. They are in the order of the
 * keys, from 0 to just below the result.
 */
int number_rows(RowFinder* finder);

/*
 * When FOR UPDATE finds that a row has changed, the executor runs the plan again on the new version
 * alone. These tell whether this is such a run, and fetch that version, once.
 */
bool is_recheck(const RowFinder* finder);
bool next_recheck_row(RowFinder* finder);
void restart_recheck(RowFinder* finder);
