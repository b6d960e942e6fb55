/* Reading the rows of knn_network many at a time. The rules of bridge.h hold here too. */
#pragma once

#include "bridge/bridge.h"

// NOLINTBEGIN(modernize-*)
#ifdef __cplusplus
extern "C" {
#endif

typedef struct RkNeighbour {
  int64_t id;
  double cost;
} RkNeighbour;

/* In place of rk_next(), for a cursor of rk_knn_open(). It gives fewer than `most` only at the end.
 */
bool rk_knn_read(RkCursor* cursor, RkNeighbour* out, size_t most, size_t* count) RK_NOEXCEPT;

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)
