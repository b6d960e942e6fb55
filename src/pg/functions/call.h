/*
 * The frame of every query function: resolve the sources, read the common options, let the function
 * start a cursor, and return that cursor's rows.
 */
#pragma once

#include "pg/functions/rows.h"
#include "pg/functions/statement.h"

#include "nodes/execnodes.h"

#define LOCATION_ARGUMENTS 3 /* locations are among the first so many arguments */

typedef struct Call Call;

typedef struct Function {
  /* Where each common argument stands. The network is argument 0, so here 0 means none. */
  int pois, k, max_cost, direction, among, algorithm;

  /* Readies *call->cursor, or returns false for no rows. It runs in memory that is reset before the
   * rows are read. */
  bool (*start)(Call* call, FunctionCallInfo fcinfo);

  /* Optional. When the cursor has run out, starts it again or returns false. */
  bool (*more)(Call* call);

  /* Optional. Called when no more rows will be asked for, unless the statement has failed. */
  void (*finish)(Call* call);
} Function;

/* The places of knn_network's arguments, which most functions share. */
#define KNN_ARGUMENTS .pois = 1, .k = 3, .max_cost = 4, .direction = 5, .among = 6, .algorithm = 7

/* One place in a statement that calls a function, for as long as the statement runs. */
struct Call {
  const Function* function;
  Statement* statement;
  MemoryContext context;

  RkQuery query;
  RkNetworkInfo network_info;

  /* What the last call left; NULL if the sources, the direction or the algorithm are other ones. */
  RkCursor** cursor;
  void* state; /* the function's own, in `context` */

  /* The rest is private to call.c and locations.c. */
  RkNetwork** network;
  RkPoiIndex** pois;
  char *network_name, *pois_name, *algorithm;
  bool has_constant_options;
  uint64 statement_number;
  bool is_whole; /* false while the core works, and so after it has failed */
  Oid argument_types[LOCATION_ARGUMENTS];
  RkPosition only_entrance[LOCATION_ARGUMENTS];
  MemoryContext scratch;
  RowFormer former;
  ExprContext* streaming_to;
};

/* For a function that RETURNS TABLE. In a select list, it computes a row each time it is asked. */
Datum call_rows(FunctionCallInfo fcinfo, const Function* function);

/* For a scalar function: the first column of the first row, or NULL. */
Datum call_value(FunctionCallInfo fcinfo, const Function* function);

/* For messages: network "streets". */
char* network_label(const Call* call);
