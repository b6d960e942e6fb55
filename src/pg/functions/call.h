/*
 * What all query functions share. It sets up a search from the arguments, lets the function start a
 * cursor, and returns that cursor's rows.
 *
 * The arguments named network, pois, k, max_cost, direction, among and algorithm are read here,
 * wherever they stand in the signature. Only network is required.
 */
#pragma once

#include "pg/functions/rows.h"
#include "pg/functions/search.h"
#include "pg/support/arguments.h"

#include "nodes/execnodes.h"

typedef struct Function {
  /* Readies *call->cursor, or returns false for no rows. It runs in memory that is reset before the
   * rows are read. */
  bool (*start)(Call* call, FunctionCallInfo fcinfo);

  /* Optional. When the cursor has run out, starts it again or returns false. */
  bool (*more)(Call* call);

  /* Optional. Puts all the rows into what a plan node of ours has passed as fcinfo->context. */
  void (*collect)(Call* call, Node* context);

  /* Optional. Called when no more rows will be asked for, unless the statement has failed. */
  void (*finish)(Call* call);
} Function;

/* For a function that RETURNS TABLE. In a select list, it computes a row each time it is asked. */
Datum call_rows(FunctionCallInfo fcinfo, const Function* function);

/* For a scalar function: the first column of the first row, or NULL. */
Datum call_value(FunctionCallInfo fcinfo, const Function* function);

/* Where the argument of that name stands; NO_ARGUMENT if it is NULL or the function has none. */
int given_argument(const Call* call, FunctionCallInfo fcinfo, const char* name);

/* A text argument, or `otherwise` if it is not given. */
const char* text_argument(const Call* call, FunctionCallInfo fcinfo, const char* name,
                          const char* otherwise);

/* What is kept for each argument that may be a location, so that a row allocates nothing. */
typedef struct LocationArgument {
  Oid type; /* the base type, or InvalidOid until it is needed */
  RkPosition only_entrance;
} LocationArgument;

/* The part of a Call that only a SQL function has. */
typedef struct FunctionState {
  const Function* steps;
  ArgumentNames arguments;
  struct {
    int network, pois, k, max_cost, direction, among, algorithm;
  } at;                        /* positions, or NO_ARGUMENT */
  LocationArgument* locations; /* by position */

  bool has_constant_options;
  uint64 statement_number;
  bool ended_cleanly; /* false while the core works, and so after it has failed */
  MemoryContext scratch;
  RowFormer former;
  ExprContext* streaming_to;
} FunctionState;

/* Whether a plan node of ours wants all the rows at once, in fcinfo->context. */
static inline bool is_collected(FunctionCallInfo fcinfo) {
  return fcinfo->context != NULL && IsA(fcinfo->context, ExtensibleNode);
}
