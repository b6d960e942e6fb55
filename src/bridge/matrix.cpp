// network_matrix.
#include "bridge/origin_cursor.h"
#include "core/base/dispatch.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

class MatrixCursor : public OriginCursor {
 public:
  MatrixCursor(const std::shared_ptr<PoiLayer>& targets, const MatrixOptions& options,
               uint64_t origin_count)
      : with_lengths_(options.with_lengths),
        matrix_(targets, all_pois(*targets), options, origin_count) {}

  bool add(int64_t id, std::span<const RkPosition> entrances) override {
    return matrix_.add(id, entrances);
  }

  bool next(RowWriter row) override {
    if (!matrix_.advance()) return false;
    const std::span<Cost> costs = matrix_.costs();
    std::optional<std::span<double>> lengths;
    if (with_lengths_) mark_missing(*(lengths = matrix_.lengths()), costs);
    row << matrix_.origin_id() << costs << lengths;
    return true;
  }

  Report report() const override { return matrix_.report(); }

 private:
  ROADKNN_VECTORIZED static void mark_missing(std::span<double> lengths,
                                              std::span<const Cost> costs) {
    for (size_t i = 0; i < lengths.size(); ++i) {
      const double length = lengths[i];
      lengths[i] = costs[i] == unreachable ? unreachable : length;
    }
  }

  bool with_lengths_;
  MatrixReader matrix_;
};

}  // namespace

bool rk_matrix_open(const RkQuery* query, const RkPoiIndex* targets, uint64_t origin_count,
                    bool with_lengths, RkCursor** out) noexcept {
  return guard([&] {
    const MatrixOptions options{direction_of(*query), query->max_cost, with_lengths};
    replace(out, new MatrixCursor(targets->poi_index->layer(), options, origin_count));
  });
}
