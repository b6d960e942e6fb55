/*
 * Finds a SQL function's arguments by name. The library may be newer than the installed SQL, whose
 * functions can then have fewer arguments, so it must not count on their positions.
 */
#pragma once

#include "pg/support/core.h"

#define NO_ARGUMENT (-1)

typedef struct ArgumentNames {
  int count;
  char** names; /* an element is NULL where the argument has no name */
} ArgumentNames;

/* Those of the input arguments, in the current memory context. */
ArgumentNames argument_names_of(Oid function);

/* NO_ARGUMENT if the function has none of that name. */
int argument_position(const ArgumentNames* arguments, const char* name);

/* Whether a function is the one of ours that has this SQL name and C symbol. It can be asked in a
 * database that does not have the extension. */
bool is_own_function(Oid function, const char* name, const char* symbol);
