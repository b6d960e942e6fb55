#pragma once

#include "bridge/objects.h"
#include "core/knn/multi_entrance_cursor.h"

namespace roadknn::bridge {

// The rows of knn_network, for one origin after another.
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

  std::optional<Neighbour> next_neighbour() { return several_ ? several_->next() : cursor_.next(); }

  bool next(RowWriter row) override {
    const std::optional<Neighbour> found = next_neighbour();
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

}  // namespace roadknn::bridge
