/* The search behind a scan in cost order. The rules of bridge.h hold here too. */
#pragma once

#include "bridge/bridge.h"

// NOLINTBEGIN(modernize-*)
#ifdef __cplusplus
extern "C" {
#endif

typedef struct RkCandidate {
  int64_t id;
  double cost;        /* to the cheapest of its places; infinite when no POI is left */
  bool has_one_place; /* so only one row has this id */
} RkCandidate;

/* The cursor is read with rk_scan_next() alone, and roadknn_last_search() does not report it. */
bool rk_scan_open(const RkQuery* query, RkCursor** out) RK_NOEXCEPT;

/* `expected` is how many POIs will probably be read. Any number may be. */
bool rk_scan_start(RkCursor* cursor, const RkPosition* entrances, size_t count, double max_cost,
                   uint32_t expected) RK_NOEXCEPT;
bool rk_scan_next(RkCursor* cursor, RkCandidate* next) RK_NOEXCEPT;

/* NULL before the first search. */
const char* rk_scan_algorithm(const RkCursor* cursor) RK_NOEXCEPT;

/* Leaves rk_last_search() with nothing to report. */
void rk_forget_last_search(void) RK_NOEXCEPT;

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)
