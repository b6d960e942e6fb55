/* Networks without some of their rows. The rules of bridge.h hold here too. */
#pragma once

#include "bridge/bridge.h"

// NOLINTBEGIN(modernize-*)
#ifdef __cplusplus
extern "C" {
#endif

/* Some rows of one network. */
typedef struct RkRowSet RkRowSet;

bool rk_row_set_new(const RkNetwork* network, RkRowSet** out) RK_NOEXCEPT;

/* An id that the network does not have is ignored. */
bool rk_row_set_add_id(RkRowSet* rows, int64_t id) RK_NOEXCEPT;

/* A number that rk_lines_in_box_open() has given. */
bool rk_row_set_add_row(RkRowSet* rows, int64_t row) RK_NOEXCEPT;

/* Hashes that tell the set's rows from all others, ids or not. They last until the next call. */
bool rk_row_set_shapes(RkRowSet* rows, const uint64_t** shapes, size_t* count) RK_NOEXCEPT;

/* From now on, rk_edges_add() passes over the rows that have one of those hashes. */
bool rk_edges_leave_out(RkEdgeRows* rows, const uint64_t* shapes, size_t count) RK_NOEXCEPT;

/* row, geom: the lines that pass through a box, and some that are near it. */
bool rk_lines_in_box_open(RkNetwork* network, RkPoint low, RkPoint high,
                          RkCursor** out) RK_NOEXCEPT;

/* What is kept from one closure to the next. The next two make it if it is NULL. */
typedef struct RkClosures RkClosures;

/* Gives the set's own network if the set is empty. */
bool rk_network_without(RkClosures** closures, const RkRowSet* rows, RkNetwork** out) RK_NOEXCEPT;

/* `open` is the index of the POIs on the network that `network` was made from. */
bool rk_index_pois_without(RkClosures** closures, const RkNetwork* network, const RkPoiIndex* open,
                           RkPoiIndex** out) RK_NOEXCEPT;

/*
 * Bare lines have a junction only where another line meets them, so leaving one out can remove a
 * junction. This is whether a route could tell: by turning round there, or by where a line ends.
 */
bool rk_junctions_depend_on_rows(const RkNetwork* network) RK_NOEXCEPT;

/* `edges`, under the turn rules that `other` has, if any. */
bool rk_network_with_turns_of(const RkNetwork* edges, const RkNetwork* other,
                              RkNetwork** out) RK_NOEXCEPT;

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)
