#include "pg/source/fields.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "parser/parse_coerce.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

bool is_number_type(Oid type) {
  return type == INT2OID || type == INT4OID || type == INT8OID || type == OIDOID ||
         type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
}

bool is_boolean_type(Oid type) { return type == BOOLOID; }

bool is_text_type(Oid type) {
  return type == CHAROID || TypeCategory(type) == TYPCATEGORY_STRING || type_is_enum(type);
}

double number_value(Datum value, Oid type) {
  switch (type) {
    case FLOAT8OID:
      return DatumGetFloat8(value);
    case FLOAT4OID:
      return DatumGetFloat4(value);
    case INT8OID:
      return (double)DatumGetInt64(value);
    case INT4OID:
      return DatumGetInt32(value);
    case INT2OID:
      return DatumGetInt16(value);
    case OIDOID:
      return DatumGetObjectId(value);
    default:
      return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
  }
}

bool integer_value(Datum value, Oid type, int64* result) {
  if (type == INT8OID) {
    *result = DatumGetInt64(value);
    return true;
  }
  if (type == NUMERICOID) { /* by its digits, since a double would round large ids together */
    char* end;
    const char* digits = DatumGetCString(DirectFunctionCall1(numeric_out, value));
    errno = 0;
    *result = strtoll(digits, &end, 10);
    if (end == digits || errno != 0) return false;
    return *end == '\0' || end[1 + strspn(end + 1, "0")] == '\0';
  }
  double number = number_value(value, type);
  if (number != rint(number) || !FLOAT8_FITS_IN_INT64(number)) return false;
  *result = (int64)number;
  return true;
}

char* value_as_text(Datum value, Oid type) {
  if (type == TEXTOID || type == VARCHAROID || type == BPCHAROID) return TextDatumGetCString(value);
  Oid output;
  bool is_varlena;
  getTypeOutputInfo(type, &output, &is_varlena);
  return OidOutputFunctionCall(output, value);
}

char* trimmed(char* text) {
  while (scanner_isspace(*text)) text++;
  for (size_t end = strlen(text); end > 0 && scanner_isspace(text[end - 1]);) text[--end] = '\0';
  return text;
}

bool is_oneway_type(Oid type) {
  return is_boolean_type(type) || is_number_type(type) || is_text_type(type);
}

bool is_number_or_text_type(Oid type) { return is_number_type(type) || is_text_type(type); }

bool is_among(const char* word, const char* const* words) {
  for (; word != NULL && *words != NULL; words++)
    if (pg_strcasecmp(word, *words) == 0) return true;
  return false;
}

int32 level_value(Datum value, Oid type) {
  double level;
  if (is_number_type(type)) {
    level = number_value(value, type);
  } else {
    char* end;
    const char* word = trimmed(value_as_text(value, type));
    level = strtod(word, &end);
    if (*end != '\0') return (int32)hash_bytes((const unsigned char*)word, (int)strlen(word));
  }
  if (level == rint(level) && FLOAT8_FITS_IN_INT32(level)) return (int32)level;
  return isnan(level) ? 0 : (int32)hash_bytes((const unsigned char*)&level, sizeof level);
}
