// knn_join.
#include "bridge/knn_rows.h"
#include "bridge/origin_cursor.h"
#include "core/matrix/row_sorter.h"
#include "core/selection/choices.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

// Searches from one origin at a time. If each wants a good share of the POIs, it goes over to a
// matrix. Its report is of the last origin, or of the last block of the matrix.
class JoinRows : public OriginCursor {
 public:
  JoinRows(const RkQuery& query, uint64_t origin_count)
      : poi_index_(query.pois->poi_index),
        direction_(direction_of(query)),
        request_{k_of(query), query.max_cost, origin_count},
        may_use_matrix_(std::string_view(query.algorithm) == "auto" &&
                        request_.k >= fewest_rows_by_matrix),
        nearest_(query) {
    nearest_.restrict(query);
    if (may_use_matrix_) among_ = among_of(query);
  }

  bool add(int64_t id, std::span<const RkPosition> entrances) override {
    if (may_use_matrix_ && !matrix_) consider_matrix();
    --request_.more_to_come;
    if (matrix_) return matrix_->add(id, entrances);
    origin_id_ = id;
    ++origins_searched_;
    nearest_.start(entrances, request_);
    return false;
  }

  bool next(RowWriter row) override {
    if (matrix_) return next_of_matrix(row);
    const bool found = nearest_.next(row << origin_id_);
    rows_found_ += found ? 1 : 0;
    return found;
  }

  Report report() const override { return matrix_ ? matrix_->report() : nearest_.report(); }

 private:
  // Under a max_cost, only the searches so far can tell how many rows an origin has.
  void consider_matrix() {
    size_t poi_count = poi_index_->pois().base()->rows().size();
    if (among_) poi_count = std::min(poi_count, among_->size());
    auto rows = static_cast<double>(std::min<size_t>(request_.k, poi_count));
    if (request_.max_cost != unreachable)
      rows = static_cast<double>(rows_found_) / static_cast<double>(origins_searched_ + 1);
    if (!matrix_serves_join(poi_index_->network(), poi_count, rows, request_.more_to_come)) return;

    const std::shared_ptr<PoiLayer> layer = poi_index_->layer();
    std::vector<Poi> columns = all_pois(*layer);
    if (among_) std::erase_if(columns, std::not_fn(PoiFilter::only(layer->pois(), *among_)));
    matrix_.emplace(layer, std::move(columns), MatrixOptions{direction_, request_.max_cost},
                    request_.more_to_come);
  }

  bool next_of_matrix(RowWriter row) {
    while (rank_ == hits_.size()) {
      if (!matrix_->advance()) return false;
      hits_ = sorter_.cheapest(matrix_->costs(), request_.k);
      rank_ = 0;
    }
    const Hit hit = hits_[rank_++];
    row << matrix_->origin_id() << rank_ << matrix_->id_in(hit.poi) << hit.cost;
    return true;
  }

  std::shared_ptr<PoiIndex> poi_index_;
  Direction direction_;
  Request request_;
  bool may_use_matrix_;
  std::optional<std::vector<PoiId>> among_;

  KnnRows nearest_;
  int64_t origin_id_ = 0;
  uint64_t origins_searched_ = 0, rows_found_ = 0;

  std::optional<MatrixReader> matrix_;
  RowSorter sorter_;
  std::span<const Hit> hits_;
  size_t rank_ = 0;
};

}  // namespace

bool rk_add_origin(RkCursor* cursor, int64_t id, const RkPosition* entrances, size_t count,
                   bool* has_room) noexcept {
  return guard([&] {
    *has_room = static_cast<OriginCursor*>(cursor)->add(id, {entrances, count});
  });
}

bool rk_join_open(const RkQuery* query, uint64_t origin_count, RkCursor** out) noexcept {
  return make<JoinRows>(out, *query, origin_count);
}
