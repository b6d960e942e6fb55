// Matrices by each algorithm and each vector width, their lengths, and sorting their rows.
#include <gtest/gtest.h>

#include "core/matrix/cost_matrix.h"
#include "core/matrix/row_sorter.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

using Table = std::vector<std::vector<double>>;
using Origins = std::vector<std::vector<Place>>;  // each with its entrances

Origins random_origins(Random& random, const World& world) {
  Origins origins(
      static_cast<size_t>(random() % 4 == 0 ? pick(random, 30, 40) : pick(random, 1, 9)));
  for (auto& entrances : origins)
    for (int64_t count = random() % 4 == 0 ? pick(random, 0, 3) : 1; count > 0; --count)
      entrances.push_back(random() % 4 == 0 && !world.pois.empty()
                              ? world.pois[random() % world.pois.size()].place
                              : random_place(random, world));
  return origins;
}

// A column for each id, ascending.
Table true_matrix(const World& world, const Origins& origins, const MatrixOptions& options) {
  std::vector<Place> from;
  std::vector<Place> to;
  std::map<PoiId, size_t> column;
  for (const auto& entrances : origins) from.insert(from.end(), entrances.begin(), entrances.end());
  for (const PoiRow& poi : world.pois) to.push_back(poi.place), column[poi.id];
  for (size_t next = 0; auto& entry : column) entry.second = next++;

  const Table costs = true_costs(world, from, to, options.direction);
  Table table(origins.size(), std::vector(column.size(), unreachable));
  for (size_t row = 0, i = 0; row < origins.size(); ++row)
    for (const size_t end = i + origins[row].size(); i < end; ++i)
      for (size_t j = 0; j < to.size(); ++j)
        if (Cost& cell = table[row][column[world.pois[j].id]]; costs[i][j] <= options.max_cost)
          cell = std::min(cell, costs[i][j]);
  return table;
}

struct Computed {
  Table costs, lengths;  // a length is 0 where there is no route
};

// Without a width, by Dijkstra's algorithm.
Computed compute(PoiLayer& targets, const Origins& origins, const MatrixOptions& options,
                 std::optional<VectorWidth> width) {
  CostMatrix matrix(targets, all_pois(targets), options, origins.size());
  width ? matrix.use_hierarchy(*width) : matrix.use_dijkstra();
  Computed all;
  for (size_t i = 0; i < origins.size(); ++i) {
    std::vector<Position> entrances;
    for (const Place& place : origins[i]) entrances.push_back(locate(targets.network(), place));
    matrix.add(entrances);
    if (!matrix.is_full() && i + 1 < origins.size()) continue;
    for (size_t row = 0, count = matrix.compute(); row < count; ++row) {
      const std::span<const Cost> costs = matrix.costs(row);
      all.costs.emplace_back(costs.begin(), costs.end());
      all.lengths.emplace_back(costs.size());
      for (size_t j = 0; options.with_lengths && j < costs.size(); ++j)
        if (costs[j] != unreachable) all.lengths.back()[j] = matrix.lengths(row)[j];
    }
  }
  return all;
}

TEST(Matrix, HasTheTrueCostsWithTheSameBitsAtEveryWidth) {
  with_and_without_rules(60, 120, [](World& world, Random& random) {
    const MatrixOptions options{
        static_cast<Direction>(random() % 2),
        random() % 2 == 0 ? unreachable : static_cast<Cost>(pick(random, -1, 60)),
        random() % 2 == 0};
    const Origins origins = random_origins(random, world);
    const Table expected = true_matrix(world, origins, options);
    const auto index = world.poi_index();
    ASSERT_EQ(compute(*index->layer(), origins, options, {}).costs, expected);

    const Computed baseline = compute(*index->layer(), origins, options, VectorWidth::baseline);
    ASSERT_EQ(baseline.costs, expected);
    for (const VectorWidth width : {VectorWidth::avx2, VectorWidth::avx512}) {
      if (width > widest_vectors()) continue;
      const Computed wide = compute(*index->layer(), origins, options, width);
      ASSERT_EQ(wide.costs, expected);
      ASSERT_EQ(wide.lengths, baseline.lengths);
    }
  });
}

// If every road costs a little more for each of its metres, the cheapest routes stay among the
// cheapest, and what they now cost more tells their length. Costing a little less gives the longest
// of those routes in the same way.
Table lengths_by_oracle(World world, const Origins& origins, const MatrixOptions& options,
                        double per_metre) {
  const Table plain = true_matrix(world, origins, options);
  const auto network = world.network();
  const Topology& topology = network->topology();
  for (Road& road : world.roads) {
    const std::span<const Point> line = topology.lines[topology.row_ids.find(EdgeId{road.id})];
    for (size_t i = 1; i < line.size(); ++i)
      for (Cost* cost : {&road.cost, &road.reverse_cost})
        *cost += per_metre * std::hypot(line[i].x - line[i - 1].x, line[i].y - line[i - 1].y);
  }
  Table lengths = true_matrix(world, origins, options);
  for (size_t i = 0; i < lengths.size(); ++i)
    for (size_t j = 0; j < lengths[i].size(); ++j)
      lengths[i][j] = plain[i][j] == unreachable ? 0 : (lengths[i][j] - plain[i][j]) / per_metre;
  return lengths;
}

TEST(Matrix, HasTheLengthOfACheapestRoute) {
  size_t unique = 0;
  with_and_without_rules(30, 80, [&](World& world, Random& random) {
    for (Road& road : world.roads) road.cost += 1, road.reverse_cost += 1;
    const MatrixOptions options{static_cast<Direction>(random() % 2), unreachable, true};
    const Origins origins = random_origins(random, world);
    const Table shortest = lengths_by_oracle(world, origins, options, 0x1p-24);
    const Table longest = lengths_by_oracle(world, origins, options, -0x1p-24);
    const auto index = world.poi_index();
    for (const auto width : {std::optional<VectorWidth>(), std::optional(widest_vectors())}) {
      const Table lengths = compute(*index->layer(), origins, options, width).lengths;
      for (size_t i = 0; i < lengths.size(); ++i)
        for (size_t j = 0; j < lengths[i].size(); ++j) {
          ASSERT_GE(lengths[i][j], shortest[i][j] - 0.01) << i << " to " << j;
          ASSERT_LE(lengths[i][j], longest[i][j] + 0.01) << i << " to " << j;
          unique += shortest[i][j] > 1 && longest[i][j] - shortest[i][j] < 0.01 ? 1 : 0;
        }
    }
  });
  EXPECT_GT(unique, 1000U);
}

TEST(RowSorter, GivesTheCheapestByCostAndThenColumn) {
  Random random(1);
  RowSorter sorter;
  for (int run = 0; run < 300; ++run) {
    std::vector<Cost> costs(static_cast<size_t>(pick(random, 0, 200)));
    const int64_t spread = std::array{0, 3, 1000}[random() % 3];
    const double unit = std::array{1.0, 0.1, 1e-310, 1e280}[random() % 4];
    for (Cost& cost : costs)
      cost = random() % 8 == 0 ? unreachable : unit * static_cast<Cost>(pick(random, 0, spread));
    if (!costs.empty() && random() % 3 == 0) costs[0] = 1e6 * unit;
    const uint32_t k = random() % 2 == 0 ? none : static_cast<uint32_t>(pick(random, 0, 100));

    Rows expected;
    for (size_t i = 0; i < costs.size(); ++i)
      if (costs[i] != unreachable) expected.emplace_back(i, costs[i]);
    std::ranges::stable_sort(expected, {}, &Rows::value_type::second);
    expected.resize(std::min<size_t>(expected.size(), k));
    Rows found;
    for (const Hit hit : sorter.cheapest(costs, k)) found.emplace_back(hit.poi, hit.cost);
    ASSERT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace roadknn::test
