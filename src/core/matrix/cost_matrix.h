// The costs from any number of origins to some POIs, a block of origins at a time. Its memory grows
// with the POIs, and not with the origins.
#pragma once

#include "core/matrix/matrix_search.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

namespace limits {
constexpr size_t matrix_columns = 2'000'000;
}

class CostMatrix {
 public:
  // `columns` are distinct POIs of `targets`, which must outlive this. The number of origins to
  // expect tells whether a hierarchy is worth building.
  CostMatrix(PoiLayer& targets, std::vector<Poi> columns, const MatrixOptions& options,
             uint64_t origin_count);

  // Decides the algorithm, which is otherwise chosen before each block.
  void use_hierarchy(VectorWidth width = widest_vectors());
  void use_dijkstra();

  // Adds an origin to the block, which must not be full. The cheapest of its entrances counts.
  void add(std::span<const Position> entrances);

  // The first block is short, since it may only show that a hierarchy is worth building.
  bool is_full() const { return added_ == (search_ ? matrix_block : 4); }

  // Computes a row for each origin added since the last call, and returns their number.
  size_t compute();

  // By column; `unreachable` where there is no route within max_cost. Good until compute().
  std::span<Cost> costs(size_t row) {
    return {rows_.costs.data() + row * rows_.stride, columns_.size()};
  }
  std::span<double> lengths(size_t row) {
    return {rows_.lengths.data() + row * rows_.stride, columns_.size()};
  }

  Poi poi_in(size_t column) const { return columns_[column]; }

  // Of the last block.
  const char* algorithm() const { return algorithm_; }
  const Counters& counters() const { return counters_; }

 private:
  struct RowPoint : EdgePoint {
    uint32_t row;
  };

  void choose_algorithm(size_t count);
  MatrixSetup setup();
  void add_seeds(const Position& position, Direction direction, uint32_t owner,
                 std::vector<MatrixSeed>& seeds) const;
  void add_direct_trips(const RowPoint& origin);

  Network& network_;
  const Placement& placement_;
  MatrixOptions options_;
  std::vector<Poi> columns_;
  std::vector<uint32_t> column_of_;  // by POI; `none` if it has no column

  const char* algorithm_ = nullptr;
  bool is_decided_ = false;
  uint64_t origins_left_;
  double work_per_origin_ = 0;  // in the last block
  Counters counters_;
  std::unique_ptr<MatrixSearch> search_;

  uint32_t added_ = 0;
  std::vector<MatrixSeed> origin_seeds_;
  std::vector<RowPoint> origin_points_;
  MatrixRows rows_;
};

// Every POI of the layer, in id order.
std::vector<Poi> all_pois(const PoiLayer& layer);

}  // namespace roadknn
