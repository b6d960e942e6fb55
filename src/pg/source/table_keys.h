/* What a table's indexes say of its keys, and what to do about an id that is not one. */
#pragma once

#include "pg/source/reader.h"

/* The names by which convention finds the id of POIs. */
#define POI_ID_NAMES NAMES("poi_id", "id", "gid", "pid", "fid", "ogc_fid", "osm_id")

/* The primary key, or else a unique index, by preference on one NOT NULL column. */
typedef struct TableKey {
  bool exists, is_primary;
  AttrNumber column; /* 0 unless it is a single NOT NULL column */
} TableKey;

TableKey table_key(Oid table);

/*
 * Rows of POIs that share an id are entrances to one POI. But if convention chose that id, and the
 * table has another key, the id may be a leftover: all zeros, say, or numbered anew in each town.
 * This reads the rows. If some that share an id are far apart, or the id is a placeholder, it takes
 * the table's key instead, or warns where it cannot. `targets` is a query's select list, or NIL.
 */
void settle_poi_id(SourceSpec* spec, List* targets);

/* Notes in a registration of POIs that the user named its id, so that repeats are meant. */
void note_named_id(SourceSpec* spec);

/*
 * A registration keeps its id, so rows that come later can only be warned of. A census sees each
 * row of a reading, and warns at its end. It is NULL where there can be nothing to warn of.
 */
typedef struct Census Census;
Census* begin_census(const SourceSpec* spec);
void add_to_census(Census* census, Reader* reader);
void end_census(Census* census, const SourceSpec* spec);

/* For roadknn_check: reads the source, and appends a finding if its id merges such rows. */
void check_poi_ids(SourceSpec* spec, RkFindings* findings);
