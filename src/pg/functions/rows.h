/* The core's values as Datums: integer, bigint, float8, arrays of the last two, text, geometry. */
#pragma once

#include "pg/support/core.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"

Datum large_value_to_datum(const RkValue* value, Oid type);

static inline Datum to_datum(const RkValue* value, Oid type) {
  if (type == INT8OID) return Int64GetDatum(value->integer);
  if (type == FLOAT8OID) return Float8GetDatum(value->real);
  if (type == INT4OID) return Int32GetDatum((int32)value->integer);
  return large_value_to_datum(value, type);
}

typedef struct RowFormer {
  TupleDesc columns;

  /* Where every column is a number, one tuple is formed and then overwritten for each row. */
  HeapTuple reused;
  char* place[RK_MOST_COLUMNS];
  bool is_narrow[RK_MOST_COLUMNS];
} RowFormer;

void init_row_former(RowFormer* former, TupleDesc columns);
HeapTuple form_new_row(const RowFormer* former, const RkValue* row);

/* The tuple is good until the next call, or for as long as the current memory context. */
static inline HeapTuple form_row(const RowFormer* former, const RkValue* row) {
  if (former->reused == NULL) return form_new_row(former, row);
  for (int i = 0; i < former->columns->natts; i++) {
    if (unlikely(row[i].is_null)) return form_new_row(former, row);
    if (former->is_narrow[i])
      *(int32*)former->place[i] = (int32)row[i].integer;
    else
      *(int64*)former->place[i] = row[i].integer; /* or the bits of a float8 */
  }
  return former->reused;
}
