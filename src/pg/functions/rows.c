#include "pg/functions/rows.h"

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

Datum large_value_to_datum(const RkValue* value, Oid type) {
  if (type == INT8ARRAYOID) return array_of(value, INT8OID);
  if (type == FLOAT8ARRAYOID) return array_of(value, FLOAT8OID);
  if (type == TEXTOID)
    return PointerGetDatum(cstring_to_text_with_len(value->bytes, (int)value->size));
  return geometry_from_ewkb(value->bytes, value->size);
}
