/* Single values of users' columns. Types are base types, never domains. */
#pragma once

#include "pg/support/core.h"

bool is_number_type(Oid type);
bool is_number_array_type(Oid type);
bool is_boolean_type(Oid type);

/* A string type, "char" or an enum. */
bool is_text_type(Oid type);

double number_value(Datum value, Oid type);

/* False unless it is a whole number that fits a bigint. Never raises an error. */
bool integer_value(Datum value, Oid type, int64* result);

char* value_as_text(Datum value, Oid type);

/* Cuts the blanks off both ends, in place. */
char* trimmed(char* text);

#define KNOWN_ONEWAYS \
  "Known values are yes, no, -1, reverse, true, false, 1, 0, FT, TF, F, T and B."

typedef enum Oneway { ONEWAY_NO, ONEWAY_FORWARD, ONEWAY_BACKWARD, ONEWAY_UNKNOWN } Oneway;

bool is_oneway_type(Oid type);
Oneway oneway_value(Datum value, Oid type);

/* For qsort and bsearch of int64. */
static inline int compare_ids(const void* a, const void* b) {
  return (*(const int64*)a > *(const int64*)b) - (*(const int64*)a < *(const int64*)b);
}
