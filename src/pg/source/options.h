/* The rows of options.def as tables, and what can be done with an option whatever its type. */
#pragma once

#include "pg/source/spec.h"

typedef enum OptionType {
  OPTION_FLAG,    /* boolean */
  OPTION_INTEGER, /* integer, not negative */
  OPTION_NUMBER,  /* float8, not negative or NaN */
  OPTION_CHOICE,  /* text, held as its index in `choices` */
  OPTION_JSON,    /* jsonb */
  OPTION_FILTER,  /* jsonb whose keys are the source's columns; see matching.h */
  OPTION_TABLE,   /* a relation, held as a TableOption */
} OptionType;

typedef struct Option {
  const char* name;
  OptionType type;
  size_t offset; /* of its field in SourceSpec */

  double unset; /* the field's value where the option is NULL */
  bool must_be_finite, must_be_positive;
  bool is_added_to_costs; /* so it must be small enough that no sum overflows */
  const char* choices[4]; /* choices[0] is the default, and NULL if that has no name */

  bool shown_for_networks; /* a network stores it for roadknn_sources even if it is the default */
  bool is_informative;     /* only for roadknn_sources or messages: it changes no answer */
} Option;

extern const Option source_options[];
extern const int source_option_count;

#define foreach_option(option)                                                               \
  for (const Option* option = source_options; option < source_options + source_option_count; \
       option++)

/* NULL, or ROLE_COUNT, if there is none of that name. */
const Option* option_named(const char* name);
Role role_named(const char* name);

/* Sets an option from a value of its SQL type, which is copied. Only a choice is checked. */
void set_option(SourceSpec* spec, const Option* option, NullableDatum value);

/* An error if a user may not give this value. */
void check_option(const Option* option, Datum value);

/* The option as a value of its SQL type, or NULL if it is unset. */
NullableDatum get_option(const SourceSpec* spec, const Option* option);

/* The field of a JSON or FILTER option, and NULL for any other. */
Jsonb** jsonb_field(const SourceSpec* spec, const Option* option);

/* Mixes into `seed` all that decides how the source's rows are read. */
uint64 hash_options(const SourceSpec* spec, uint64 seed);
