#include "pg/functions/rows.h"

#include <math.h>

#include "utils/array.h"

#include "pg/support/postgis.h"

/* Values of variable length are written in place, so that a row takes no copy of them. Each of the
 * write functions returns the bytes that it took. */

static size_t write_array_header(ArrayType* array, Oid element, int count, bool has_nulls) {
  size_t size = count == 0  ? sizeof(ArrayType)
                : has_nulls ? ARR_OVERHEAD_WITHNULLS(1, count)
                            : ARR_OVERHEAD_NONULLS(1);
  memset(array, 0, size);
  array->elemtype = element;
  if (count == 0) return size;
  array->ndim = 1;
  array->dataoffset = has_nulls ? (int32)size : 0;
  ARR_DIMS(array)[0] = count;
  ARR_LBOUND(array)[0] = 1;
  return size;
}

static size_t write_array(const RkValue* value, Oid element, ArrayType* array) {
  size_t header = write_array_header(array, element, (int)(value->size / sizeof(int64)), false);
  if (value->size > 0) memcpy((char*)array + header, value->bytes, value->size);
  return header + value->size;
}

/* Appends those of up to eight elements that are finite, and returns a bit for each of them. It
 * has no branch, since NULLs come at random, and so it may write one element more. */
static inline bits8 append_present(const double* elements, int count, double** next) {
  unsigned bits = 0;
#pragma GCC unroll 8
  for (int i = 0; i < count; i++) {
    double element = elements[i];
    bool is_present = element < INFINITY;
    **next = element;
    *next += is_present;
    bits |= (unsigned)is_present << i;
  }
  return (bits8)bits;
}

/* False if one of eight is infinite, and otherwise only if their sum overflows. */
static inline bool are_all_present(const double* elements) {
  typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));
  const Pair* pairs = (const Pair*)elements;
  Pair sums = (pairs[0] + pairs[1]) + (pairs[2] + pairs[3]);
  return sums[0] + sums[1] < INFINITY;
}

/* The elements are costs or lengths, and Infinity stands for NULL. */
static size_t write_float_array(const RkValue* value, ArrayType* array) {
  const double* elements = value->bytes;
  int count = (int)(value->size / sizeof(double));
  int at = 0;
  while (at + 8 <= count && are_all_present(elements + at)) at += 8;
  while (at < count && elements[at] < INFINITY) at++;
  if (at == count) return write_array(value, FLOAT8OID, array);

  write_array_header(array, FLOAT8OID, count, true);
  bits8* is_present = ARR_NULLBITMAP(array);
  double* next = (double*)ARR_DATA_PTR(array);
  for (at = 0; at + 8 <= count; at += 8) {
    if (are_all_present(elements + at)) {
      memcpy(next, elements + at, 8 * sizeof(double));
      next += 8;
      *is_present++ = 0xff;
    } else {
      *is_present++ = append_present(elements + at, 8, &next);
    }
  }
  if (at < count) *is_present = append_present(elements + at, count - at, &next);
  return (size_t)((char*)next - (char*)array);
}

static bool is_array(Oid type) { return type == INT8ARRAYOID || type == FLOAT8ARRAYOID; }

/* Turns EWKB into the bytes of a geometry, which are then copied as those of a text are. */
static RkValue ready_to_write(const RkValue* value, Oid type) {
  if (value->is_deferred || is_array(type) || type == TEXTOID) return *value;
  const void* geometry = DatumGetPointer(geometry_from_ewkb(value->bytes, value->size));
  return (RkValue){.bytes = VARDATA(geometry), .size = VARSIZE(geometry) - VARHDRSZ};
}

static size_t room_for(const RkValue* value, Oid type) {
  size_t header =
      is_array(type) ? ARR_OVERHEAD_WITHNULLS(1, value->size / sizeof(int64)) : VARHDRSZ;
  return header + value->size;
}

static size_t write_large_value(const RkValue* value, Oid type, void* to) {
  size_t size = VARHDRSZ + value->size;
  if (value->is_deferred)
    CORE(rk_write_deferred(value, to, &size));
  else if (type == INT8ARRAYOID)
    size = write_array(value, INT8OID, to);
  else if (type == FLOAT8ARRAYOID)
    size = write_float_array(value, to);
  else if (value->size > 0)
    memcpy(VARDATA(to), value->bytes, value->size);
  SET_VARSIZE(to, size);
  return size;
}

Datum large_value_to_datum(const RkValue* value, Oid type) {
  RkValue ready = ready_to_write(value, type);
  void* datum = palloc(room_for(&ready, type));
  write_large_value(&ready, type, datum);
  return PointerGetDatum(datum);
}

/* A tuple with the header of `model`, and room for `data_size` bytes of columns. */
static HeapTuple tuple_like(HeapTuple model, size_t data_size) {
  size_t header_size = model->t_data->t_hoff;
  HeapTuple tuple = palloc(HEAPTUPLESIZE + header_size + data_size);
  *tuple = *model;
  tuple->t_data = memcpy((char*)tuple + HEAPTUPLESIZE, model->t_data, header_size);
  return tuple;
}

/* heap_form_tuple() would clear all the memory and then copy each value, and hears no cancel. So it
 * gets empty values in the place of large ones, and makes only the header, which differs even
 * between minor versions of PostgreSQL. */
HeapTuple form_new_row(const RowFormer* former, const RkValue* row) {
  TupleDesc columns = former->columns;
  Datum values[RK_MOST_COLUMNS] = {0};
  bool nulls[RK_MOST_COLUMNS] = {0};
  RkValue large[RK_MOST_COLUMNS];
  varattrib_4b empty;
  SET_VARSIZE(&empty, VARHDRSZ);
  size_t room = 0;
  for (int i = 0; i < columns->natts; i++) {
    const FormData_pg_attribute* column = TupleDescAttr(columns, i);
    nulls[i] = row[i].is_null;
    values[i] = PointerGetDatum(&empty);
    if (nulls[i]) continue;
    if (column->attlen > 0) {
      values[i] = to_datum(&row[i], column->atttypid);
    } else {
      large[i] = ready_to_write(&row[i], column->atttypid);
      room += room_for(&large[i], column->atttypid);
    }
  }
  HeapTuple model = heap_form_tuple(columns, values, nulls);
  if (room == 0) return model;

  HeapTuple tuple = tuple_like(model, room + columns->natts * (MAXIMUM_ALIGNOF + sizeof(Datum)));
  char* start = (char*)tuple->t_data;
  size_t size = tuple->t_data->t_hoff;
  for (int i = 0; i < columns->natts; i++) {
    const FormData_pg_attribute* column = TupleDescAttr(columns, i);
    if (nulls[i]) continue;
    while (size < att_align_nominal(size, column->attalign)) start[size++] = 0;
    if (column->attlen > 0) {
      store_att_byval(start + size, values[i], column->attlen);
      size += column->attlen;
    } else {
      size += write_large_value(&large[i], column->atttypid, start + size);
    }
  }
  tuple->t_len = (uint32)size;
  HeapTupleHeaderSetDatumLength(tuple->t_data, size);
  return tuple;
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
