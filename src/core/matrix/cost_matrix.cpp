#include "core/matrix/cost_matrix.h"

#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/graph/seeds.h"
#include "core/routes/lengths.h"
#include "core/selection/choices.h"
#include "core/selection/prices.h"

namespace roadknn {

CostMatrix::CostMatrix(PoiLayer& targets, std::vector<Poi> columns, const MatrixOptions& options,
                       uint64_t origin_count)
    : network_(targets.network()),
      placement_(targets.get<Placement>()),
      options_(options),
      columns_(std::move(columns)),
      column_of_(targets.pois().size(), none),
      origins_left_(origin_count) {
  check_limit(columns_.size(), limits::matrix_columns, "targets in a matrix");
  if (options.with_lengths) require_lengths(network_.topology());
  for (uint32_t column = 0; column < columns_.size(); ++column)
    column_of_[columns_[column]] = column;

  // An odd number of cache lines, so that the rows do not compete for the same places in the cache.
  rows_.stride = 8 * ((columns_.size() + 7) / 8 | 1);
}

MatrixSetup CostMatrix::setup() {
  MatrixSetup setup{network_, {}, columns_.size(), options_, counters_};
  for (uint32_t column = 0; column < columns_.size(); ++column) {
    stop::poll();
    for (const Position& entrance : placement_.of_poi[columns_[column]])
      add_seeds(entrance, reverse(options_.direction), column, setup.targets);
  }
  return setup;
}

void CostMatrix::use_hierarchy(VectorWidth width) {
  search_ = rphast_matrix(setup(), width);
  algorithm_ = "hierarchy";
  is_decided_ = true;
}

void CostMatrix::use_dijkstra() {
  search_ = dijkstra_matrix(setup());
  algorithm_ = "dijkstra";
  is_decided_ = true;
}

void CostMatrix::choose_algorithm(size_t count) {
  const double work_to_come = work_per_origin_ * static_cast<double>(origins_left_);
  origins_left_ -= std::min<uint64_t>(origins_left_, count);
  if (choose_matrix_algorithm(network_, work_to_come) == "hierarchy") return use_hierarchy();
  if (!search_) use_dijkstra();
  is_decided_ = false;
}

void CostMatrix::add_seeds(const Position& position, Direction direction, uint32_t owner,
                           std::vector<MatrixSeed>& seeds) const {
  each_departure(network_, position, direction, [&](Seed seed, Leg leg) {
    const bool has_length = options_.with_lengths && leg.edge != none;
    const double length =
        has_length ? std::abs(leg.to - leg.from) * edge_metres(network_.topology(), leg.edge) : 0;
    seeds.push_back({seed.node, owner, seed.cost, length});
  });
}

void CostMatrix::add(std::span<const Position> entrances) {
  for (const Position& entrance : entrances) {
    stop::poll();
    add_seeds(entrance, options_.direction, added_, origin_seeds_);
    each_edge_point(network_, entrance, [&](const EdgePoint& point) {
      origin_points_.push_back({point, added_});
    });
  }
  ++added_;
}

size_t CostMatrix::compute() {
  const size_t count = std::exchange(added_, 0);
  if (count == 0) return 0;
  const size_t cells = (count + 3) / 4 * 4 * rows_.stride;
  rows_.costs.reserve(cells);
  if (options_.with_lengths) rows_.lengths.reserve(cells);
  while (rows_.costs.size() < cells) {
    stop::poll();
    rows_.costs.resize(rows_.costs.size() + rows_.stride);
    if (options_.with_lengths) rows_.lengths.resize(rows_.costs.size());
  }

  if (!is_decided_) choose_algorithm(count);
  counters_.restart();
  search_->run(origin_seeds_, count, rows_);
  if (!is_decided_) record_wavefront(network_, counters_.settled);
  work_per_origin_ = static_cast<double>(counters_.settled) / static_cast<double>(count);

  for (const RowPoint& point : origin_points_) add_direct_trips(point);
  origin_seeds_.clear();
  origin_points_.clear();
  return count;
}

void CostMatrix::add_direct_trips(const RowPoint& origin) {
  stop::poll();
  const std::span<const Placement::OnEdge> beside = placement_.on_edge[origin.edge];
  if (beside.empty()) return;
  const Traversals ways(network_, origin.edge, options_.direction);
  const double metres = options_.with_lengths ? edge_metres(network_.topology(), origin.edge) : 0;
  for (const Placement::OnEdge& target : beside) {
    const uint32_t column = column_of_[target.poi];
    if (column == none) continue;
    const Cost cost = ways.along(origin, target);
    if (cost > costs(origin.row)[column] || cost > options_.max_cost) continue;
    costs(origin.row)[column] = cost;
    if (options_.with_lengths)
      lengths(origin.row)[column] = std::abs(target.fraction - origin.fraction) * metres;
  }
}

std::vector<Poi> all_pois(const PoiLayer& layer) {
  std::vector<Poi> pois(layer.pois().size());
  std::iota(pois.begin(), pois.end(), 0);
  return pois;
}

}  // namespace roadknn
