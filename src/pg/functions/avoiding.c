#include "pg/functions/avoiding.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/source/avoiding_text.h"
#include "pg/source/names.h"
#include "pg/source/reader.h"
#include "pg/support/postgis.h"

PG_FUNCTION_INFO_V1(roadknn_avoiding);
Datum roadknn_avoiding(PG_FUNCTION_ARGS) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  StringInfoData name;
  initStringInfo(&name);
  if (!PG_ARGISNULL(1)) {
    /* PostgreSQL does not store an array's NULL elements, so its data is just the ids. */
    ArrayType* edges = PG_GETARG_ARRAYTYPE_P(1);
    size_t count = (ARR_SIZE(edges) - ARR_DATA_OFFSET(edges)) / sizeof(int64);
    if (count > 0) append_avoided_edges(&name, (const int64*)ARR_DATA_PTR(edges), count);
  }
  if (!PG_ARGISNULL(2)) append_avoided_area(&name, geometry_to_ewkb(PG_GETARG_DATUM(2)));
  appendStringInfoString(&name, TextDatumGetCString(PG_GETARG_DATUM(0)));
  PG_RETURN_TEXT_P(cstring_to_text_with_len(name.data, name.len));
}

/* The core finds the lines near the area, and ST_Intersects says which of them touch it. */
static void add_area(RkRowSet* rows, RkNetwork* network, const bytea* ewkb) {
  Area area;
  if (!read_area(ewkb, rk_network_info(network).layout.srid, &area)) return;
  RkCursor** lines = owned_slot(CurrentMemoryContext);
  CORE(rk_lines_in_box_open(network, area.low, area.high, lines));

  MemoryContext each =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn line", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(each);
  for (;; MemoryContextReset(each)) {
    CHECK_FOR_INTERRUPTS();
    RkValue line[RK_MOST_COLUMNS];
    bool found;
    CORE(rk_next(*lines, line, &found));
    if (!found) break;
    if (touches_area(geometry_from_ewkb(line[1].bytes, line[1].size), &area))
      CORE(rk_row_set_add_row(rows, line[0].integer));
  }
  MemoryContextSwitchTo(outer);
  MemoryContextDelete(each);
  FREE_OBJECT(lines);
}

/* The set belongs to the current memory context. */
static RkRowSet* avoided_rows(const char* name, RkNetwork* open) {
  Avoided avoided = parse_avoided(name);
  RkNetworkInfo info = rk_network_info(open);
  if (avoided.id_count > 0 && !info.layout.has_ids)
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("the network has no id column, so its edges cannot be avoided by id"),
            errhint("Give an area, or add a primary key to the edges."));
  if (avoided.areas != NIL && !info.layout.has_geometry)
    ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
            errmsg("the network has no geometry column, so it cannot avoid an area"),
            errhint("Give the ids of the edges, or add a line to each edge."));

  RkRowSet** rows = owned_slot(CurrentMemoryContext);
  CORE(rk_row_set_new(open, rows));
  for (size_t i = 0; i < avoided.id_count; i++) CORE(rk_row_set_add_id(*rows, avoided.ids[i]));
  ListCell* cell;
  foreach (cell, avoided.areas) add_area(*rows, open, lfirst(cell));
  return *rows;
}

void read_avoiding(const char* name, RkNetwork* open, RkNetwork** out) {
  Shapes avoided;
  CORE(rk_row_set_shapes(avoided_rows(name, open), &avoided.hashes, &avoided.count));
  SourceSpec* spec = resolve_source(open_network_name(name), SOURCE_NETWORK, NULL);
  RkNetwork** edges = owned_slot(CurrentMemoryContext);
  CORE(rk_network_build(read_edges_without(spec, avoided), (RkOwner){0}, edges));
  CORE(rk_network_with_turns_of(*edges, open, out));
}

void load_avoiding(const char* name, RkNetwork* open, RkClosures** closures, RkNetwork** out) {
  MemoryContext scratch =
      AllocSetContextCreate(CurrentMemoryContext, "roadknn avoiding", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(scratch);
  if (rk_junctions_depend_on_rows(open))
    read_avoiding(name, open, out);
  else
    CORE(rk_network_without(closures, avoided_rows(name, open), out));
  MemoryContextSwitchTo(outer);
  MemoryContextDelete(scratch);
}
