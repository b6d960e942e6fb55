/* Single values of users' columns. Types are base types, never domains. */
#pragma once

#include "pg/support/core.h"

bool is_number_type(Oid type);
bool is_boolean_type(Oid type);

/* A string type, "char" or an enum. */
bool is_text_type(Oid type);

double number_value(Datum value, Oid type);

/* False unless it is a whole number that fits a bigint. Never raises an error. */
bool integer_value(Datum value, Oid type, int64* result);

char* value_as_text(Datum value, Oid type);

/* Cuts the blanks off both ends, in place. */
char* trimmed(char* text);

bool is_number_or_text_type(Oid type);
bool is_oneway_type(Oid type);

#define NAMES(...) ((const char* const[]){__VA_ARGS__, NULL})

/* Whether a word, which may be NULL, is in a list of NAMES(), in any letter case. */
bool is_among(const char* word, const char* const* words);

/* A whole number is itself, and a blank is 0. Any other level, such as 1.5 or "roof", is a digest.
 */
int32 level_value(Datum value, Oid type);

/* For qsort and bsearch of int64. */
static inline int compare_ids(const void* a, const void* b) {
  return (*(const int64*)a > *(const int64*)b) - (*(const int64*)a < *(const int64*)b);
}
