/* What the values of a oneway column mean. */
#pragma once

#include "pg/source/spec.h"

#define KNOWN_ONEWAYS \
  "Known values are yes, no, -1, reverse, true, false, 1, 0, FT, TF, F, T and B."

typedef enum Oneway {
  ONEWAY_NO,
  ONEWAY_FORWARD,
  ONEWAY_BACKWARD,
  ONEWAY_CLOSED,
  ONEWAY_UNKNOWN
} Oneway;

/* The option oneway_values, ready for use: NIL for NULL, and an error if it is malformed. */
List* bind_oneway_codes(Jsonb* values);

/* By the codes, or by the usual words if there are none. */
Oneway oneway_value(List* codes, Datum value, Oid type);

/* NULL runs both ways, unless it is one of the codes. */
Oneway oneway_of_null(List* codes);

/* In lower case, and without blanks, hyphens or underscores: "In Direction" is "indirection". */
char* folded_word(const char* word);
