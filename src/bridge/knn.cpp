// knn_network and knn_join.
#include "bridge/objects.h"
#include "core/nearest/from_several.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class KnnCursor : public RkCursor {
 public:
  explicit KnnCursor(const RkQuery& query)
      : finder_(query.pois->pairing, direction_of(query), query.algorithm) {}

  void restrict(const RkQuery& query) {
    if (query.among == nullptr) return finder_.restrict({});
    finder_.restrict(std::span(reinterpret_cast<const PoiId*>(query.among), query.among_count));
  }

  void start(std::span<const RkPosition> entrances, const Request& request) {
    rank_ = 0;
    several_.reset();
    if (entrances.size() == 1) return finder_.start(to_core(entrances[0]), request);
    several_.emplace(finder_, to_positions(entrances.data(), entrances.size()), request);
  }

  bool next(RowWriter row) override {
    const std::optional<Neighbour> found = several_ ? several_->next() : finder_.next();
    if (found) row << ++rank_ << found->id << found->cost;
    return found.has_value();
  }

  Report report() const override {
    return {finder_.algorithm(), several_ ? several_->counters() : finder_.counters()};
  }

 private:
  Finder finder_;
  std::optional<FromSeveral> several_;
  uint32_t rank_ = 0;
};

// Its report is of the last origin.
class JoinCursor : public KnnCursor {
 public:
  JoinCursor(const RkQuery& query, uint64_t origin_count)
      : KnnCursor(query), request_{k_of(query), query.max_cost, origin_count} {
    restrict(query);
  }

  void start(int64_t origin_id, std::span<const RkPosition> entrances) {
    origin_id_ = origin_id;
    --request_.more_to_come;
    KnnCursor::start(entrances, request_);
  }

  bool next(RowWriter row) override { return KnnCursor::next(row << origin_id_); }

 private:
  Request request_;
  int64_t origin_id_ = 0;
};

}  // namespace

bool rk_knn_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<KnnCursor>(out, *query);
}

bool rk_knn_start(RkCursor* cursor, const RkQuery* query, const RkPosition* entrances,
                  size_t count) noexcept {
  return guard([&] {
    auto& knn = static_cast<KnnCursor&>(*cursor);
    knn.restrict(*query);
    knn.start({entrances, count}, {k_of(*query), query->max_cost});
  });
}

bool rk_join_open(const RkQuery* query, uint64_t origin_count, RkCursor** out) noexcept {
  return make<JoinCursor>(out, *query, origin_count);
}

bool rk_join_start(RkCursor* cursor, int64_t origin_id, const RkPosition* entrances,
                   size_t count) noexcept {
  return guard([&] { static_cast<JoinCursor*>(cursor)->start(origin_id, {entrances, count}); });
}
