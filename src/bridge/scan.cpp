#include "bridge/scan.h"

#include "bridge/objects.h"
#include "core/knn/multi_entrance_cursor.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class ScanCursor : public RkCursor {
 public:
  explicit ScanCursor(const RkQuery& query)
      : poi_index_(query.pois->poi_index),
        cursor_(poi_index_, direction_of(query), query.algorithm) {}

  void start(std::span<const RkPosition> entrances, const Request& request) {
    several_.reset();
    if (entrances.size() == 1) return cursor_.start(to_core(entrances[0]), request);
    several_.emplace(cursor_, to_positions(entrances.data(), entrances.size()), request);
  }

  RkCandidate next_candidate() {
    const std::optional<Neighbour> found = several_ ? several_->next() : cursor_.next();
    if (!found) return {0, unreachable, false};
    return {static_cast<int64_t>(found->id), found->cost,
            poi_index_->pois().has_one_place(found->id)};
  }

  bool next(RowWriter /*row*/) override { return false; }
  Report report() const override { return {cursor_.algorithm(), {}}; }

 private:
  std::shared_ptr<PoiIndex> poi_index_;
  KnnCursor cursor_;
  std::optional<MultiEntranceCursor> several_;
};

}  // namespace

bool rk_scan_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<ScanCursor>(out, *query);
}

bool rk_scan_start(RkCursor* cursor, const RkPosition* entrances, size_t count, double max_cost,
                   uint32_t expected) noexcept {
  return guard([&] {
    static_cast<ScanCursor*>(cursor)->start({entrances, count},
                                            {.max_cost = max_cost, .expected = expected});
  });
}

bool rk_scan_next(RkCursor* cursor, RkCandidate* next) noexcept {
  return guard([&] { *next = static_cast<ScanCursor*>(cursor)->next_candidate(); });
}

const char* rk_scan_algorithm(const RkCursor* cursor) noexcept {
  return cursor->report().algorithm;
}
