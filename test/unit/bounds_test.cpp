// Straight-line bounds: never above the oracle's costs, and not far below what geometry allows.
#include <gtest/gtest.h>

#include <cmath>

#include "core/nearest/swh_destination_lanes.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

TEST(StraightLine, IsNotSpoiltByAFewCheapEdges) {
  World world;
  for (int64_t i = 0; i <= 1000; ++i) {
    const int64_t pair = i / 2;
    world.points[i] = {static_cast<double>(100 * pair + i % 2), static_cast<double>(i % 2)};
  }
  for (int64_t i = 0; i < 1000; ++i) {
    const Cost cost = i == 200 ? 0 : i == 600 ? 0.5 : i % 2 == 0 ? std::sqrt(2) : 99.01;
    world.roads.push_back({i, i, i + 1, cost, cost});
  }
  const auto network = world.network();
  const StraightLine& line = network->get<StraightLine>();
  EXPECT_GT(line.cost_per_metre, 0.94);
  for (Edge edge = 0; edge < world.roads.size(); ++edge) {
    const auto [tail, head] = network->topology().links[edge];
    EXPECT_LE(line.bound(line.spots[tail], line.spots[head]), world.roads[edge].cost);
  }
}

// Coordinates that are tiny, huge, or far from zero try the limits of single precision.
TEST(DestinationLanes, NeverExceedTheTrueCost) {
  for_all_worlds(60, 60, [](World& world, Random& random) {
    const double scale = std::array{1e-25, 1e-3, 1.0, 1e7}[pick(random, 0, 3)];
    const double shift = pick(random, 0, 1) * 1e7 * scale;
    for (auto& [id, point] : world.points) point = {point.x * scale + shift, point.y * scale};
    const auto poi_index = world.poi_index();
    Network& network = poi_index->network();
    const StraightLine& line = network.get<StraightLine>();
    const Targets& targets = poi_index->layer()->get<Targets>();
    DestinationLanes lanes(line, network.get<PackedNodes>());
    for (Poi poi = 0; poi < targets.poi_count(); ++poi)
      lanes.add(line.destination(targets.of_poi[poi]));
    for (Vertex vertex = 0; vertex < network.topology().vertex_count(); vertex += 3) {
      const Place from = Place::at(network.topology().vertex_ids[vertex]);
      const Rows nearest = true_neighbours(world, from, Direction::outbound);
      if (!nearest.empty()) {
        ASSERT_LE(lanes.bound(vertex), nearest.front().second);
      }
    }
  });
}

// On a straight road whose costs are its lengths, only the allowance for rounding keeps the bound
// down. Its steps are `step` long, but for a leap of `gap` that puts the last third far out.
void expect_bound_below_cost(double step, double gap, int64_t goal) {
  World world;
  Random random(1);
  std::vector<double> along{0};
  for (int64_t i = 0; i < 3000; ++i) {
    const double length =
        i == 2000 ? gap : step * static_cast<double>(pick(random, 1000, 2000)) / 999;
    along.push_back(along.back() + length);
    world.roads.push_back({i, i, i + 1, along[i + 1] - along[i], along[i + 1] - along[i]});
  }
  for (int64_t i = 0; i <= 3000; ++i) world.points[i] = {0.6 * along[i], 0.8 * along[i]};
  const auto network = world.network();
  const IdIndex<VertexId>& ids = network->topology().vertex_ids;
  const StraightLine& line = network->get<StraightLine>();
  DestinationLanes lanes(line, network->get<PackedNodes>());
  const Seed end{ids.find(VertexId{goal}), 0};
  lanes.add(line.destination({&end, 1}));
  for (int64_t i = 0; i <= 3000; ++i)
    ASSERT_LE(lanes.bound(ids.find(VertexId{i})), std::abs(along[i] - along[goal])) << i;
}

TEST(DestinationLanes, AllowForRounding) {
  expect_bound_below_cost(1, 1e5, 2500);     // of a goal far from the middle
  expect_bound_below_cost(1, 1e5, 1500);     // of a long distance
  expect_bound_below_cost(1e-24, 1e-24, 0);  // of squares that are too small
}

// A straight road with a vertex every 10 m, at a cost of 2 a metre, in coordinates like UTM's.
TEST(DestinationLanes, MeasureToTheNearestGoal) {
  World world;
  for (int64_t i = 0; i <= 100; ++i) world.points[i] = {5e5 + 10 * static_cast<double>(i), 4e6};
  for (int64_t i = 0; i < 100; ++i) world.roads.push_back({i, i, i + 1, 20, 20});
  const auto network = world.network();
  const auto at = [&](int64_t id, Cost cost = 0) {
    return Seed{network->topology().vertex_ids.find(VertexId{id}), cost};
  };
  const StraightLine& line = network->get<StraightLine>();
  DestinationLanes lanes(line, network->get<PackedNodes>());
  EXPECT_EQ(lanes.bound(at(0).node), unreachable);

  std::vector<Seed> ends;
  for (int64_t id = 0; id < 40; id += 4) ends.push_back(at(id, 1));
  for (const Seed& end : ends) lanes.add(line.destination({&end, 1}));
  std::vector<Seed> wide;
  for (int64_t id = 80; id <= 90; ++id) wide.push_back(at(id));
  lanes.add(line.destination(wide));

  const auto bounds = lanes.bounds(std::array{at(1), at(38), at(70), at(85)});
  EXPECT_NEAR(bounds[0], 21, 0.01);
  EXPECT_NEAR(bounds[1], 41, 0.01);  // to a goal in the second block
  EXPECT_NEAR(bounds[2], 200, 0.01);
  EXPECT_EQ(bounds[3], 0);
}

}  // namespace
}  // namespace roadknn::test
