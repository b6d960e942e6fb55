// knn_network.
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
    knn.start({entrances, count}, {k_of(*query), query->max_cost});
  });
}
