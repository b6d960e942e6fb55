/*
 * The set-up of a search: its network, its POIs, its options and its cursor. Nothing here knows of
 * SQL arguments, so a plan node can use it as well as a function does (see call.h for those).
 *
 *   Call* call = search_create(estate->es_query_cxt);
 *   search_set_network(call, "car");
 *   search_set_pois(call, "drivers");
 *   CORE(rk_knn_open(&call->query, call->cursor));
 *   count = locate_entrances(call, location, type, "origin", &one, &entrances);
 *   CORE(rk_knn_start(*call->cursor, &call->query, entrances, count));
 */
#pragma once

#include "pg/functions/statement.h"

/* One place in a statement that searches, for as long as the statement runs. */
typedef struct Call {
  Statement* statement;
  MemoryContext context;

  RkQuery query; /* k, max_cost and among may be set directly, before each start */
  RkNetworkInfo network_info;

  /* Kept from the last search, but NULL if the sources, direction or algorithm have changed. */
  RkCursor** cursor;
  void* state; /* the caller's own, in `context` */

  RkNetwork** network;
  RkPoiIndex** pois;
  char *network_name, *pois_name, *algorithm; /* NULL until they are set */

  struct FunctionState* function; /* NULL unless this is a SQL function's call */
} Call;

/* Outbound, by 'auto' and without limits. Searches with the same `context` share their sources. */
Call* search_create(MemoryContext context);

/* Each takes a source as users name it, and checks their rights. The network comes first. */
void search_set_network(Call* call, const char* name);
void search_set_pois(Call* call, const char* name);

void search_set_method(Call* call, bool inbound, const char* algorithm);

/* Drops the cursor. The sources must be set again before the next search. */
void search_forget_sources(Call* call);

/* For messages: network "streets". */
char* network_label(const Call* call);
