/* The queries of many origins. The conventions of bridge.h hold here too. */
#pragma once

#include "bridge/bridge.h"

// NOLINTBEGIN(modernize-*)
#ifdef __cplusplus
extern "C" {
#endif

/*
 * The next three cursors are given their origins in blocks, each with all of its entrances. Add
 * origins until `has_room` is false or there are no more, read the rows, and begin again.
 */
bool rk_add_origin(RkCursor* cursor, int64_t id, const RkPosition* entrances, size_t count,
                   bool* has_room) RK_NOEXCEPT;

/* origin_id, rank, poi_id, cost */
bool rk_join_open(const RkQuery* query, uint64_t origin_count, RkCursor** out) RK_NOEXCEPT;

/* origin_id, costs, lengths; an element is infinite where there is no route */
bool rk_matrix_open(const RkQuery* query, const RkPoiIndex* targets, uint64_t origin_count,
                    bool with_lengths, RkCursor** out) RK_NOEXCEPT;

/* origin_id, max_cost, geom, streets */
bool rk_isochrones_open(const RkQuery* query, const double* max_costs, size_t count, double width,
                        RkCursor** out) RK_NOEXCEPT;

enum { RK_MOST_DEMAND = 1000000 };

typedef struct RkWeight {
  int64_t id;
  double weight; /* finite and not negative */
} RkWeight;

typedef struct RkSiting {
  const RkPoiIndex *candidates, *demand, *existing; /* the last may be NULL */
  const RkWeight* weights;                          /* a demand point that has none weighs 1 */
  size_t weight_count;
  bool minimize_worst; /* and not the sum */
} RkSiting;

/* site_id, demand, cost */
bool rk_sites_open(const RkQuery* query, const RkSiting* siting, RkCursor** out) RK_NOEXCEPT;

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)
