/* The core's values as Datums: integer, bigint, float8, arrays of the last two, text, geometry. */
#pragma once

#include "pg/support/core.h"

#include "access/tupdesc.h"
#include "catalog/pg_type.h"

Datum large_value_to_datum(const RkValue* value, Oid type);

static inline Datum to_datum(const RkValue* value, Oid type) {
  if (type == INT8OID) return Int64GetDatum(value->integer);
  if (type == FLOAT8OID) return Float8GetDatum(value->real);
  if (type == INT4OID) return Int32GetDatum((int32)value->integer);
  return large_value_to_datum(value, type);
}

static inline void row_to_datums(const RkValue* row, TupleDesc columns, Datum* values,
                                 bool* nulls) {
  for (int i = 0; i < columns->natts; i++) {
    nulls[i] = row[i].is_null;
    values[i] = nulls[i] ? 0 : to_datum(&row[i], TupleDescAttr(columns, i)->atttypid);
  }
}
