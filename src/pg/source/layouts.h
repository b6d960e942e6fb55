/* The column names and codes of well-known road data sets. */
#pragma once

#include "pg/support/core.h"

/*
 * Each member is recognised by itself, so a table that has only a data set's direction column gets
 * its codes too. Any member may be missing. A name also matches its first ten letters, which is all
 * that a shapefile keeps.
 */
typedef struct Layout {
  const char* id;
  const char* ends[2];
  const char* levels[2];
  const char* costs[2]; /* if the user names the first, the second is its reverse */
  const char* metres;   /* the cost of a table that has no lines to measure */

  const char* oneway;
  const char* codes; /* as in oneway_values; NULL for the usual words */
  const char*
      marks[2]; /* one of these columns must be there too, if others use the name `oneway` */

  const char* road_column; /* where not every row is a road */
  const char* road_values; /* as in `matching` */
} Layout;

extern const Layout layouts[];
extern const int layout_count;

#define foreach_layout(layout) \
  for (const Layout* layout = layouts; layout < layouts + layout_count; layout++)
