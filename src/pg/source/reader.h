/* Streams a source's rows, as the caller and under the statement's snapshot. */
#pragma once

#include "pg/source/spec.h"

#include "executor/spi.h"

#include "pg/source/keys.h"

/* Narrows a reading to the rows with some ids. */
typedef struct Keys {
  const int64* ids; /* ascending */
  size_t count;
  List* texts; /* the keys themselves, if they are texts or uuids */

  /* Keeps the plan from one reading to the next. If it is NULL, the whole table is scanned. */
  struct KeyedPlan {
    char* query;
    SPIPlanPtr plan;
  } * memo;
} Keys;

void forget_keyed_plan(struct KeyedPlan* memo);

typedef struct Reader {
  DestReceiver receiver;
  SourceSpec* spec;
  const Keys* keys;
  void (*on_row)(struct Reader* reader);
  void* state; /* on_row's own */

  int index[ROLE_COUNT];
  Oid type[ROLE_COUNT];
  bool is_text_key[ROLE_COUNT];
  List *matching, *snappable, *oneway_codes;
  List* targets; /* a query's select list */
  KeyHashes hashes;
  MemoryContext context, row_context;

  TupleTableSlot* row;
  uint64 row_number;
  int64 id;     /* 0 if the source has no ids */
  bool is_done; /* on_row sets this to end the reading */
  bool warned_of_oneway;
} Reader;

/* Calls on_row for each row that matches. For a query, this is when the spec gets its columns. */
void read_source(SourceSpec* spec, const Keys* keys, void (*on_row)(Reader*), void* state);

/* The columns of a source that is a query, without running it. */
TupleDesc query_columns(const SourceSpec* spec);

/* Whether the source has the column, and this row a value in it. */
static inline bool has_value(const Reader* reader, Role role) {
  return reader->index[role] >= 0 && !reader->row->tts_isnull[reader->index[role]];
}

static inline Datum value_of(const Reader* reader, Role role) {
  return reader->row->tts_values[reader->index[role]];
}

/* The number of a key. An error if it is NULL or a fraction, unless the column is tentative. */
int64 key_of(Reader* reader, Role role);

/* The table of which a query selects the column under its own name, or InvalidOid. */
Oid table_of_column(List* targets, const char* name);

/* The row's geometry, by way of one of the readers in postgis.h. An error names the row. */
RkShape shape_of(Reader* reader, RkShape (*read)(Datum value, Oid type));

/* For messages: edge 7 of network "streets". */
char* row_label(const Reader* reader);

/* Networks. The rows are finished, and belong to the current memory context. */
RkEdgeRows* read_edges(SourceSpec* spec, const Keys* keys);

/* All rows but some, which are known by the hashes of rk_row_set_shapes(). */
typedef struct Shapes {
  const uint64_t* hashes;
  size_t count;
} Shapes;
RkEdgeRows* read_edges_without(SourceSpec* spec, Shapes left_out);

/* All that a row says of its edge but the line. Without a cost column, costs are per metre. */
RkEdge edge_of_row(Reader* reader);

/* A table of turns, which is always read whole. The rows belong to the current memory context. */
RkTurnRows* read_turns(SourceSpec* spec);

/* POIs, origins and targets. Points are transformed to `srid`. */
typedef void (*PlaceSink)(void* sink, int64 id, const RkPlace* place);
void read_places(SourceSpec* spec, const Keys* keys, int32 srid, PlaceSink add, void* sink);

/* The same, and `also` sees each row after its places. A table's rows have spec->extra_column. */
typedef void (*RowSink)(void* sink, const Reader* reader);
void read_places_and_rows(SourceSpec* spec, int32 srid, PlaceSink add, RowSink also, void* sink);

/* The same into new rows. Those of a registered source keep their text keys. */
RkPoiRows* read_poi_rows(SourceSpec* spec, const Keys* keys, int32 srid);

/* The same, as if each point had its x and y the other way round. */
void read_swapped_places(SourceSpec* spec, int32 srid, PlaceSink add, void* sink);

/* Adds one place for each point of a geometry or geography; one that is nowhere if it is empty. */
void add_geometry(Datum value, Oid type, int32 srid, int64 id, PlaceSink add, void* sink);

/* The PlaceSink whose `sink` is an RkPoiRows. */
void add_poi_row(void* rows, int64 id, const RkPlace* place);
RkPoiRows* new_poi_rows(void);
