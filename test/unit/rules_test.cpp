// Rules of the road in what the other property tests do not reach: catchments, bare lines, points
// beside a street, and bad rules.
#include <gtest/gtest.h>

#include "core/base/error.h"
#include "core/catchments/catchments.h"
#include "core/check/check.h"
#include "core/routes/router.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

Cost cost_between(Network& network, const Place& from, const Place& to,
                  Direction direction = Direction::outbound, bool by_hierarchy = false) {
  Router router(network, direction, by_hierarchy);
  router.start(locate(network, from));
  const Position target = locate(network, to);
  return router.cost({&target, 1});
}

// The fractions are not dyadic, so none falls on the border between two stretches.
TEST(Catchments, GiveEachSampleItsNearestPoi) {
  with_and_without_rules(60, 45, [](World& world, Random& random) {
    const auto direction = static_cast<Direction>(random() % 2);
    const Cost max_cost = random() % 2 == 0 ? unreachable : static_cast<Cost>(pick(random, 0, 40));
    const auto index = world.poi_index();
    Catchments catchments(*index->layer(), direction, {}, max_cost);
    std::vector<Stretch> stretches;
    while (auto stretch = catchments.next()) stretches.push_back(*stretch);

    for (int i = 0; i < 12; ++i) {
      const EdgeId id{world.roads[random() % world.roads.size()].id};
      const double fraction = static_cast<double>(2 * pick(random, 0, 511) + 1) / 1024;
      const Rows nearest = true_neighbours(world, Place::on(id, fraction), direction);
      std::vector<int64_t> expected;
      if (!nearest.empty() && nearest[0].second <= max_cost) expected.push_back(nearest[0].first);
      std::vector<int64_t> found;
      for (const Stretch& stretch : stretches)
        if (index->network().topology().row_ids[stretch.row] == id && stretch.from < fraction &&
            fraction < stretch.to)
          found.push_back(static_cast<int64_t>(index->layer()->pois().ids[stretch.poi]));
      ASSERT_EQ(found, expected) << "edge " << to_text(id) << " at " << fraction;
    }
  });
}

// A grid whose rows each run along one, two or four blocks, and have no vertex ids. The oracle sees
// a road for each block.
struct BareGrid {
  static constexpr int64_t side = 5;

  explicit BareGrid(Random& random) {
    rows.layout = {.has_ends = false, .has_geometry = true, .frame = {}};
    world.has_rules = true;
    rows.layout.u_turn_cost = world.u_turn_cost = std::array{0.0, 3.0, unreachable}[random() % 3];
    for (int64_t street = 0; street < 2 * side; ++street) {
      const int64_t blocks = int64_t{1} << pick(random, 0, 2);
      for (int64_t first = 0; first < side - 1; first += blocks)
        add_row(random, street, first, blocks);
    }
    rows.finish();
    while (world.turns.size() < 40) add_rule(random);
  }

  void add_row(Random& random, int64_t street, int64_t first, int64_t blocks) {
    const auto vertex = [&](int64_t i) {
      return street < side ? side * street + i : side * i + street - side;
    };
    const auto id = static_cast<int64_t>(world.roads.size());
    const auto cost = static_cast<Cost>(pick(random, 1, 9));
    const Cost back = random() % 4 == 0 ? unreachable : cost + 1;
    const bool local = random() % 8 == 0;
    Shape line{Shape::Kind::lines, 0, {}, {}, {static_cast<uint32_t>(blocks + 1)}};
    for (int64_t i = first; i <= first + blocks; ++i) {
      const auto [y, x] = std::div(vertex(i), side);
      line.points.push_back({static_cast<double>(x), static_cast<double>(y)});
      if (i == first) continue;
      world.roads.push_back(
          {id + i - first - 1, vertex(i - 1), vertex(i), cost, back, local, {}, id});
      blocks_in_row.push_back(static_cast<double>(blocks));
    }
    const auto whole = static_cast<Cost>(blocks);
    rows.add({EdgeId{id}, {}, {}, {whole * cost, whole * back}, true, local}, line);
  }

  void add_rule(Random& random) {
    const Road* road = &world.roads[random() % world.roads.size()];
    TurnRow turn{{EdgeId{*road->row}}, {}, random() % 2 == 0 ? unreachable : 7};
    const auto length = static_cast<size_t>(pick(random, 2, 4));
    for (int64_t at = road->target; turn.path.size() < length;) {
      const Road& next = world.roads[random() % world.roads.size()];
      if (next.source != at && next.target != at) continue;
      if (next.row != road->row || &next == road) turn.path.push_back(EdgeId{*next.row});
      at = next.source == at ? next.target : next.source;
      road = &next;
    }
    world.turns.push_back(turn);
  }

  // A place on one of the oracle's roads, as a place on its row.
  Place on_row(const Place& place) const {
    const auto road = static_cast<size_t>(place.id);
    const int64_t row = *world.roads[road].row;
    return Place::on(EdgeId{row},
                     (static_cast<double>(place.id - row) + place.point.x) / blocks_in_row[road]);
  }

  World world;
  EdgeRows rows;
  std::vector<double> blocks_in_row;  // by road
};

TEST(TurnRules, FollowABareLineAcrossItsJunctions) {
  Random random(1);
  for (int round = 0; round < 25; ++round) {
    const BareGrid grid(random);
    const auto network =
        Network::with_turns(*Network::build(grid.rows), TurnTable::build(grid.world.turns));
    std::vector<Place> places;
    while (places.size() < 6)
      places.push_back(Place::on(EdgeId{pick(random, 0, std::ssize(grid.world.roads) - 1)},
                                 static_cast<double>(pick(random, 0, 4)) / 4));
    const auto direction = static_cast<Direction>(round % 2);
    const auto expected = true_costs(grid.world, places, places, direction);
    for (size_t i = 0; i < places.size(); ++i)
      for (size_t j = 0; j < places.size(); ++j)
        ASSERT_EQ(cost_between(*network, grid.on_row(places[i]), grid.on_row(places[j]), direction,
                               round > 10),
                  expected[i][j])
            << "round " << round;
  }
}

TEST(TurnRules, ThatNoRouteCanFollowAreNamed) {
  const auto message = [](const TurnRow& rule) -> std::string {
    World star{
        {{1, 0, 1, 1, 1}, {2, 0, 2, 1, 1}, {3, 0, 3, 1, 1}, {4, 3, 4, 1, 1}}, {}, {}, {rule}};
    try {
      star.network()->search_graph();
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  };
  const auto [a, b, c, d] = std::array{EdgeId{1}, EdgeId{2}, EdgeId{3}, EdgeId{4}};
  EXPECT_EQ(message({{a, c, d}, {}}), "");
  EXPECT_EQ(message({{a, EdgeId{9}}, {}}), "");
  EXPECT_EQ(message({{a}, {}}), "turn rule {1} has fewer than two edges");
  EXPECT_EQ(message({{a, d}, {}}),
            "turn rule {1,4} cannot be followed: its edges 1 and 4 do not meet");
  EXPECT_EQ(message({{a, d}, {}, 1, 99}),
            "turn rule 99 with the path {1,4} cannot be followed: its edges 1 and 4 do not meet");
  EXPECT_EQ(message({{a, b, c}, {}}),
            "turn rule {1,2,3} cannot be followed: its edges 2 and 3 do not meet");
  EXPECT_EQ(message({{a, b}, VertexId{1}}),
            "turn rule {1,2} has via_vertex 1, which does not join its first two edges");
  EXPECT_EQ(message({std::vector(101, a), {}}), "more than the limit of 100 edges in a turn rule");
}

// The street runs 100 m east and then bends sharply back, to the left, for 50 m.
TEST(DrivingSide, IsRightAtASharpBend) {
  EdgeRows rows;
  rows.layout = {.has_geometry = true, .frame = {}, .driving_side = Side::right};
  rows.add({EdgeId{1}, VertexId{1}, VertexId{2}, {150, 150}},
           {Shape::Kind::lines, 0, {{0, 0}, {100, 0}, {60, 30}}, {}, {3}});
  rows.finish();
  const auto network = Network::build(rows);
  const auto cost_to = [&](Point point) {
    return cost_between(*network, Place::at(VertexId{1}), Place::at(point));
  };
  EXPECT_DOUBLE_EQ(cost_to({110, 5}), 100);    // outside the bend, though left of the first segment
  EXPECT_DOUBLE_EQ(cost_to({101, -10}), 100);  // outside it, though left of the second
  EXPECT_DOUBLE_EQ(cost_to({20, 1}), 280);
  EXPECT_DOUBLE_EQ(cost_to({20, 0}), 20);
}

// A ring of 60 roads, a private drive off it, and behind that a public road that no route can
// reach.
TEST(Snapping, PassesOverAStreetThatTheRulesCutOff) {
  World world;
  for (int64_t i = 0; i < 62; ++i) world.points[i] = {static_cast<double>(i), i < 60 ? 0.0 : 50.0};
  for (int64_t i = 0; i < 60; ++i) world.roads.push_back({i, i, (i + 1) % 60, 1, 1});
  world.roads.push_back({60, 59, 60, 1, 1, true});
  world.roads.push_back({61, 60, 61, 1, 1});
  const auto network = world.network();
  EXPECT_EQ(cost_between(*network, Place::at(VertexId{58}), Place::at(VertexId{61})), unreachable);
  EXPECT_EQ(cost_between(*network, Place::at(VertexId{58}), Place::at(Point{61, 51})), 2);
}

// A ring of 60 roads with a private estate of 60 off it, and behind that a public road.
TEST(Snapping, TakesNoPrivateEstateForTheMainNetwork) {
  World world;
  for (int64_t i = 0; i <= 120; ++i)
    world.points[i] = {static_cast<double>(i), i < 60 ? 0.0 : 50.0};
  for (int64_t i = 0; i < 60; ++i) world.roads.push_back({i, i, (i + 1) % 60, 1, 1});
  for (int64_t i = 60; i <= 120; ++i) world.roads.push_back({i, i - 1, i, 1, 1, i < 120});
  EXPECT_EQ(cost_between(*world.network(), Place::at(VertexId{59}), Place::at(Point{120, 51})), 60);
}

TEST(UTurns, ThatOnlyGeometryCouldShowAreReported) {
  World world{{{1, 1, 2, 1, unreachable}, {2, 2, 1, 1, unreachable}, {3, 2, 3, 1, 1}}, {}, {}};
  const auto examples = [&] { return check_turns(*world.network()).back().examples; };
  EXPECT_TRUE(examples().empty());
  world.u_turn_cost = unreachable;
  EXPECT_EQ(examples(), std::vector<int64_t>{1});
  world.turns.push_back({{EdgeId{1}, EdgeId{2}}, {}});
  EXPECT_TRUE(examples().empty());
}

}  // namespace
}  // namespace roadknn::test
