/* The core's values as Datums: integer, bigint, float8, arrays of the last two, text, geometry. */
#pragma once

#include "pg/support/core.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "nodes/extensible.h"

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

/*
 * Rows whose columns are all numbers, and never NULL. A plan node passes this to a function as
 * fcinfo->context, and gets the rows in it instead of in a tuplestore.
 */
typedef struct NumberRows {
  ExtensibleNode node;
  int width;
  int64* numbers;         /* row after row; a float8 is stored as its bits */
  size_t count, capacity; /* in numbers */
} NumberRows;

void init_number_rows(NumberRows* rows, int width);
void grow_number_rows(NumberRows* rows);

static inline void append_number_row(NumberRows* rows, const RkValue* row) {
  if (unlikely(rows->count == rows->capacity)) grow_number_rows(rows);
  int width = rows->width;
  int64* numbers = rows->numbers + rows->count;
  rows->count += width;
  for (int i = 0; i < width; i++) numbers[i] = row[i].integer;
}
