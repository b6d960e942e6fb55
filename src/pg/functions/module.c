#include "pg/cache/leases.h"

#include <limits.h>

#include "utils/builtins.h"
#include "utils/guc.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

void _PG_init(void) {
  DefineCustomIntVariable("roadknn.cache_size", "The shared memory that roadknn's cache may take.",
                          "The least recently used parts are evicted to keep to it.",
                          &cache_size_kb, 1024 * 1024, 0, INT_MAX, PGC_SUSET, GUC_UNIT_KB, NULL,
                          NULL, NULL);
  MarkGUCPrefixReserved("roadknn");
  connect_core();
}

PG_FUNCTION_INFO_V1(roadknn_version);
Datum roadknn_version(PG_FUNCTION_ARGS) { PG_RETURN_TEXT_P(cstring_to_text(ROADKNN_VERSION)); }
