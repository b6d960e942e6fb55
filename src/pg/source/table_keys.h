/* What a table's indexes say of its keys, and what to do about an id that is not one. */
#pragma once

#include "pg/source/spec.h"

/* The primary key, or else a unique index on one NOT NULL column. */
typedef struct TableKey {
  bool exists, is_primary;
  AttrNumber column; /* 0 unless it is a single column */
} TableKey;

TableKey table_key(Oid table);

/*
 * Rows of POIs that share an id are entrances to one POI. But if convention chose that id, and the
 * table has another key, the id may be a leftover: all zeros, say, or numbered anew in each town.
 * This reads the rows. If some that share an id are far apart, or the id is a placeholder, it takes
 * the table's key instead, or warns where it cannot. `targets` is a query's select list, or NIL.
 */
void settle_poi_id(SourceSpec* spec, List* targets);
