/*
 * An index for one statement, where some row keeps a table from having the shared one. The scan
 * could sort instead, but a role that may not see that row would notice its conditions being run on
 * all the others. So the rows are numbered, whatever their keys, and indexed by those numbers.
 */
#pragma once

#include "pg/scan/row_finder.h"

/*
 * Returns the numbers of the rows whose location cannot be read, as an integer list. They are not
 * in the index.
 */
List* index_rows(RowFinder* rows, const CandidateSearch* search, int32 srid, RkPois** out);
