// knn_network.
#include "bridge/knn.h"

#include "bridge/knn_rows.h"

using namespace roadknn;
using namespace roadknn::bridge;

bool rk_knn_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<KnnRows>(out, *query);
}

bool rk_knn_start(RkCursor* cursor, const RkQuery* query, const RkPosition* entrances,
                  size_t count) noexcept {
  return guard([&] {
    auto& knn = static_cast<KnnRows&>(*cursor);
    knn.restrict(*query);
    knn.start({entrances, count}, {k_of(*query), query->max_cost, query->more_to_come});
  });
}

[[gnu::flatten]] bool rk_knn_read(RkCursor* cursor, RkNeighbour* out, size_t most,
                                  size_t* count) noexcept {
  cursor->note_reading();
  return guard([&] {
    size_t read = 0;
    for (; read < most; ++read) {
      const std::optional<Neighbour> found = static_cast<KnnRows*>(cursor)->next_neighbour();
      if (!found) break;
      out[read] = {static_cast<int64_t>(found->id), found->cost};
    }
    *count = read;
  });
}
