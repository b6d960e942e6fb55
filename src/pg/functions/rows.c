#include "pg/functions/rows.h"

#include <math.h>

#include "utils/array.h"
#include "utils/builtins.h"

#include "pg/support/postgis.h"

static Datum array_of(const RkValue* value, Oid element) {
  if (value->size == 0) return PointerGetDatum(construct_empty_array(element));
  size_t header = ARR_OVERHEAD_NONULLS(1);
  ArrayType* array = palloc0(header + value->size);
  SET_VARSIZE(array, header + value->size);
  array->ndim = 1;
  array->elemtype = element;
  ARR_DIMS(array)[0] = (int)(value->size / sizeof(int64));
  ARR_LBOUND(array)[0] = 1;
  memcpy(ARR_DATA_PTR(array), value->bytes, value->size);
  return PointerGetDatum(array);
}

/* Appends those of up to eight elements that are not NaN, and returns a bit for each of them. It
 * has no branch, since NULLs come at random, and so it may write one element more. */
static inline bits8 append_present(const double* elements, int count, double** next) {
  unsigned bits = 0;
#pragma GCC unroll 8
  for (int i = 0; i < count; i++) {
    double element = elements[i];
    bool is_present = !isnan(element);
    **next = element;
    *next += is_present;
    bits |= (unsigned)is_present << i;
  }
  return (bits8)bits;
}

/* A NaN stands for NULL. */
static Datum float_array_of(const RkValue* value) {
  const double* elements = value->bytes;
  int count = (int)(value->size / sizeof(double));
  int at = 0;
  while (at < count && !isnan(elements[at])) at++;
  if (at == count) return array_of(value, FLOAT8OID);

  size_t header = ARR_OVERHEAD_WITHNULLS(1, count);
  ArrayType* array = memset(palloc(header + value->size), 0, header);
  array->ndim = 1;
  array->dataoffset = (int32)header;
  array->elemtype = FLOAT8OID;
  ARR_DIMS(array)[0] = count;
  ARR_LBOUND(array)[0] = 1;
  bits8* is_present = ARR_NULLBITMAP(array);
  double* next = (double*)ARR_DATA_PTR(array);
  for (at = 0; at + 8 <= count; at += 8) *is_present++ = append_present(elements + at, 8, &next);
  if (at < count) *is_present = append_present(elements + at, count - at, &next);
  SET_VARSIZE(array, (char*)next - (char*)array);
  return PointerGetDatum(array);
}

Datum large_value_to_datum(const RkValue* value, Oid type) {
  if (type == INT8ARRAYOID) return array_of(value, INT8OID);
  if (type == FLOAT8ARRAYOID) return float_array_of(value);
  if (type == TEXTOID)
    return PointerGetDatum(cstring_to_text_with_len(value->bytes, (int)value->size));
  return geometry_from_ewkb(value->bytes, value->size);
}

HeapTuple form_new_row(const RowFormer* former, const RkValue* row) {
  Datum values[RK_MOST_COLUMNS];
  bool nulls[RK_MOST_COLUMNS];
  for (int i = 0; i < former->columns->natts; i++) {
    nulls[i] = row[i].is_null;
    values[i] = nulls[i] ? 0 : to_datum(&row[i], TupleDescAttr(former->columns, i)->atttypid);
  }
  return heap_form_tuple(former->columns, values, nulls);
}

void init_row_former(RowFormer* former, TupleDesc columns) {
  *former = (RowFormer){columns};
  for (int i = 0; i < columns->natts; i++) {
    Oid type = TupleDescAttr(columns, i)->atttypid;
    if (type != INT4OID && type != INT8OID && type != FLOAT8OID) return;
  }

  const RkValue zeros[RK_MOST_COLUMNS] = {0};
  former->reused = form_new_row(former, zeros);
  char* data = (char*)GETSTRUCT(former->reused);
  size_t offset = 0;
  for (int i = 0; i < columns->natts; i++) {
    const FormData_pg_attribute* column = TupleDescAttr(columns, i);
    offset = att_align_nominal(offset, column->attalign);
    former->place[i] = data + offset;
    former->is_narrow[i] = column->atttypid == INT4OID;
    offset += column->attlen;
  }
}
