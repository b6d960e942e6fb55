// knn_network and knn_join.
#include "bridge/objects.h"
#include "core/knn/multi_entrance_cursor.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class KnnRows : public RkCursor {
 public:
  explicit KnnRows(const RkQuery& query)
      : cursor_(query.pois->poi_index, direction_of(query), query.algorithm) {}

  void restrict(const RkQuery& query) {
    if (query.among == nullptr) return cursor_.restrict({});
    cursor_.restrict(std::span(reinterpret_cast<const PoiId*>(query.among), query.among_count));
  }

  void start(std::span<const RkPosition> entrances, const Request& request) {
    rank_ = 0;
    several_.reset();
    if (entrances.size() == 1) return cursor_.start(to_core(entrances[0]), request);
    several_.emplace(cursor_, to_positions(entrances.data(), entrances.size()), request);
  }

  bool next(RowWriter row) override {
    const std::optional<Neighbour> found = several_ ? several_->next() : cursor_.next();
    if (found) row << ++rank_ << found->id << found->cost;
    return found.has_value();
  }

  Report report() const override {
    return {cursor_.algorithm(), several_ ? several_->counters() : cursor_.counters()};
  }

 private:
  KnnCursor cursor_;
  std::optional<MultiEntranceCursor> several_;
  uint32_t rank_ = 0;
};

// Its report is of the last origin.
class JoinRows : public KnnRows {
 public:
  JoinRows(const RkQuery& query, uint64_t origin_count)
      : KnnRows(query), request_{k_of(query), query.max_cost, origin_count} {
    restrict(query);
  }

  void start(int64_t origin_id, std::span<const RkPosition> entrances) {
    origin_id_ = origin_id;
    --request_.more_to_come;
    KnnRows::start(entrances, request_);
  }

  bool next(RowWriter row) override { return KnnRows::next(row << origin_id_); }

 private:
  Request request_;
  int64_t origin_id_ = 0;
};

}  // namespace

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

bool rk_join_open(const RkQuery* query, uint64_t origin_count, RkCursor** out) noexcept {
  return make<JoinRows>(out, *query, origin_count);
}

bool rk_join_start(RkCursor* cursor, int64_t origin_id, const RkPosition* entrances,
                   size_t count) noexcept {
  return guard([&] { static_cast<JoinRows*>(cursor)->start(origin_id, {entrances, count}); });
}
