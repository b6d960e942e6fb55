// What the cursors of many.h share.
#pragma once

#include "bridge/many.h"
#include "bridge/objects.h"
#include "core/matrix/cost_matrix.h"

namespace roadknn::bridge {

struct OriginCursor : RkCursor {
  // Returns whether there is room for another before the rows are read.
  virtual bool add(int64_t id, std::span<const RkPosition> entrances) = 0;
};

// The rows of a matrix, each with its origin's id.
class MatrixReader {
 public:
  MatrixReader(std::shared_ptr<PoiLayer> targets, std::vector<Poi> columns,
               const MatrixOptions& options, uint64_t origin_count)
      : targets_(std::move(targets)),
        matrix_(*targets_, std::move(columns), options, origin_count) {}

  bool add(int64_t id, std::span<const RkPosition> entrances) {
    added_.push_back(id);
    matrix_.add(to_positions(entrances.data(), entrances.size()));
    return !matrix_.is_full();
  }

  // Moves to the next origin that has been added, if there is one.
  bool advance() {
    if (++row_ < computed_.size()) return true;
    computed_.swap(added_);
    added_.clear();
    row_ = 0;
    return matrix_.compute() > 0;
  }

  int64_t origin_id() const { return computed_[row_]; }
  std::span<Cost> costs() { return matrix_.costs(row_); }
  std::span<double> lengths() { return matrix_.lengths(row_); }
  PoiId id_in(size_t column) const { return targets_->pois().ids[matrix_.poi_in(column)]; }

  RkCursor::Report report() const { return {matrix_.algorithm(), matrix_.counters()}; }

 private:
  std::shared_ptr<PoiLayer> targets_;
  CostMatrix matrix_;
  std::vector<int64_t> added_, computed_;
  size_t row_ = 0;
};

}  // namespace roadknn::bridge
