/* Loading the library: its settings, and what the core may ask of the server. */
#include "pg/cache/leases.h"

#include <limits.h>

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "pg/lateral/lateral.h"
#include "pg/live/orders.h"
#include "pg/planner/plan_sources.h"
#include "pg/scan/scan.h"
#include "pg/support/activity.h"

PG_MODULE_MAGIC;

typedef struct OrderRequest {
  uint64 network;
  bytea* order;
} OrderRequest;

static void do_load_order(void* argument) {
  OrderRequest* request = argument;
  request->order = load_order(request->network);
}

static bool saved_order(uint64 network, const void** bytes, size_t* size) {
  OrderRequest request = {network, NULL};
  if (!run_for_core(do_load_order, &request)) return false;
  *bytes = request.order != NULL ? VARDATA_ANY(request.order) : NULL;
  *size = request.order != NULL ? VARSIZE_ANY_EXHDR(request.order) : 0;
  return true;
}

static void do_process_interrupts(void* unused) { CHECK_FOR_INTERRUPTS(); }
static bool process_interrupts(void) { return run_for_core(do_process_interrupts, NULL); }

static void connect_core(void) {
  static RkHost host = {&InterruptPending, process_interrupts, show_activity,
                        .saved_order = saved_order};
  offer_store(&host);
  rk_set_host(&host);
}

PGDLLEXPORT void _PG_init(void);

void _PG_init(void) {
  DefineCustomIntVariable("roadknn.cache_size", "The shared memory that roadknn's cache may take.",
                          "The least recently used parts are evicted to keep to it.",
                          &cache_size_kb, 1024 * 1024, 0, INT_MAX, PGC_SUSET, GUC_UNIT_KB, NULL,
                          NULL, NULL);
  DefineCustomBoolVariable("roadknn.enable_scan", "Lets the planner use roadknn's own plan nodes.",
                           NULL, &enable_scan, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
  MarkGUCPrefixReserved("roadknn");
  connect_core();
  install_executor_hook();
  install_scan();
  install_lateral_scan();
  install_worker_price();
}

PG_FUNCTION_INFO_V1(roadknn_version);
Datum roadknn_version(PG_FUNCTION_ARGS) { PG_RETURN_TEXT_P(cstring_to_text(ROADKNN_VERSION)); }
