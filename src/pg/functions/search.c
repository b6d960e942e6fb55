#include "pg/functions/search.h"

#include <math.h>

#include "pg/functions/locations.h"
#include "pg/source/avoiding_text.h"
#include "pg/source/names.h"

static void forget_text(char** kept) {
  if (*kept != NULL) pfree(*kept);
  *kept = NULL;
}

static void keep_text(Call* call, char** kept, const char* value) {
  forget_text(kept);
  *kept = MemoryContextStrdup(call->context, value);
}

Call* search_create(MemoryContext context) {
  Call* call = MemoryContextAllocZero(context, sizeof *call);
  call->statement = statement_in(context);
  call->context = context;
  call->network = owned_slot(context);
  call->pois = owned_slot(context);
  call->cursor = owned_slot(context);
  call->query.k = -1;
  call->query.max_cost = INFINITY;
  search_set_method(call, false, "auto");
  return call;
}

void search_forget_sources(Call* call) {
  FREE_OBJECT(call->cursor);
  FREE_OBJECT(call->pois);
  FREE_OBJECT(call->network);
  forget_text(&call->network_name);
  forget_text(&call->pois_name);
}

void search_set_network(Call* call, const char* name) {
  search_forget_sources(call);
  statement_network(call->statement, name, call->network);
  call->query.network = *call->network;
  call->network_info = rk_network_info(*call->network);
  keep_text(call, &call->network_name, name);
}

void search_set_pois(Call* call, const char* name) {
  FREE_OBJECT(call->cursor);
  forget_text(&call->pois_name);
  statement_poi_index(call->statement, call->network_name, name, NULL, call->pois);
  call->query.pois = *call->pois;
  check_places(call, *call->pois, PLACES_POIS, "POI");
  keep_text(call, &call->pois_name, name);
}

void search_set_method(Call* call, bool inbound, const char* algorithm) {
  FREE_OBJECT(call->cursor);
  keep_text(call, &call->algorithm, algorithm);
  call->query.algorithm = call->algorithm;
  call->query.inbound = inbound;
}

char* network_label(const Call* call) {
  const char* name = open_network_name(call->network_name);
  const char* rest = name != call->network_name ? " without the avoided edges" : "";
  if (is_query(name)) return psprintf("the network query%s", rest);
  return psprintf("network \"%s\"%s", name, rest);
}
