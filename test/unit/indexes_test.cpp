// What nearest_test.cpp cannot show of the indexes and of `auto`: limits, depth, and what gets
// built. Also the catchments, against the oracle.
#include <gtest/gtest.h>

#include <cmath>

#include "core/base/error.h"
#include "core/catchments/catchments.h"
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/knn_table.h"
#include "core/indexes/gtree.h"
#include "core/knn/knn_cursor.h"
#include "test/unit/support/memory_cache.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

void add_road(World& world, int64_t from, int64_t to, Cost cost) {
  world.roads.push_back({static_cast<int64_t>(world.roads.size()), from, to, cost, cost});
}

// Vertices 0 to `count` - 1 in a row, with a POI of the same id at every `step`th from the first.
World street(int64_t count, int64_t step) {
  World world;
  for (int64_t i = 0; i < count; ++i) {
    world.points[i] = {static_cast<double>(i), 0};
    if (i > 0) add_road(world, i - 1, i, 1);
    if (i % step == 0) world.pois.push_back({PoiId{i}, Place::at(VertexId{i})});
  }
  return world;
}

Rows ask(KnnCursor& cursor, Network& network, const Place& origin, uint32_t k) {
  cursor.start(locate(network, origin), {k});
  Rows rows;
  while (const auto row = cursor.next())
    rows.emplace_back(static_cast<int64_t>(row->id), row->cost);
  return rows;
}

std::string refusal(const std::shared_ptr<PoiIndex>& poi_index, const char* algorithm) {
  try {
    const KnnCursor cursor(poi_index, Direction::outbound, algorithm);
  } catch (const Error& error) {
    if (error.fault() == Fault::cannot_run) return error.what();
  }
  return "no refusal";
}

TEST(Indexes, AgreeWithDijkstraInDeepTrees) {
  Random random(7);
  for (int round = 0; round < 2; ++round) {
    World world = random_world(random, 2500);
    world.pois.clear();
    for (int64_t id = 0; id < 12; ++id)
      world.pois.push_back({PoiId{id}, random_place(random, world)});
    const auto poi_index = world.poi_index();
    const auto direction = static_cast<Direction>(round);
    ASSERT_GE(GTree::require(poi_index->network(), direction).depth, 3U);
    for (int i = 0; i < 4; ++i) {
      const Place origin = random_place(random, world);
      const Rows expected = true_neighbours(world, origin, direction);
      for (const char* algorithm : {"gtree", "ier_gtree", "road"}) {
        KnnCursor cursor(poi_index, direction, algorithm);
        ASSERT_EQ(ask(cursor, poi_index->network(), origin, none), expected) << algorithm;
      }
    }
  }
}

TEST(Indexes, BypassWhatHasNoPois) {
  const auto poi_index = street(2000, 1999).poi_index();
  for (const char* algorithm : {"gtree", "road", "ier_gtree", "ier_labels", "ier_hierarchy"}) {
    KnnCursor cursor(poi_index, Direction::outbound, algorithm);
    EXPECT_EQ(ask(cursor, poi_index->network(), Place::at(VertexId{900}), 2),
              (Rows{{0, 900}, {1999, 1099}}));
    EXPECT_LT(cursor.counters().settled, 200U) << algorithm;
  }
}

TEST(Indexes, DistanceBrowsingJumpsOverAChain) {
  const auto poi_index = street(300, 299).poi_index();
  KnnCursor cursor(poi_index, Direction::outbound, "disbrw");
  EXPECT_EQ(ask(cursor, poi_index->network(), Place::at(VertexId{100}), 2),
            (Rows{{0, 100}, {299, 199}}));
  EXPECT_EQ(cursor.counters().settled, 2U);
}

TEST(Indexes, RefuseAGraphWithoutSmallCuts) {
  World world = street(3000, 100);
  Random random(1);
  for (int i = 0; i < 6000; ++i) add_road(world, pick(random, 0, 2999), pick(random, 0, 2999), 1);
  const auto poi_index = world.poi_index();
  for (const char* algorithm : {"gtree", "ier_gtree", "road"})
    EXPECT_TRUE(refusal(poi_index, algorithm).starts_with("the network has no small cuts"));
}

TEST(Indexes, DistanceBrowsingRefusesALargeNetworkWithAForecast) {
  const std::string message = refusal(street(25'001, 1000).poi_index(), "disbrw");
  for (const char* part : {"25000 vertices", "its 25001 vertices", " min ", " MB"})
    EXPECT_NE(message.find(part), std::string::npos) << message;
}

TEST(Auto, BuildsNothingForOneQuery) {
  const auto poi_index = street(3000, 1000).poi_index();
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  EXPECT_EQ(ask(cursor, poi_index->network(), Place::at(VertexId{1400}), 1), (Rows{{1000, 400}}));
  EXPECT_EQ(poi_index->network().peek<Hierarchy>(), nullptr);
}

TEST(Auto, NeedsNoBucketsWherePoisAreEverywhere) {
  const World world = street(3000, 1);
  const auto poi_index = world.poi_index();
  KnnSelector::warm(*poi_index->layer(), Direction::outbound);
  EXPECT_NE(KnnTable::peek(*poi_index->layer(), Direction::outbound, 0), nullptr);

  const Place origin = Place::on(EdgeId{1500}, 0.5);
  Rows expected = true_neighbours(world, origin, Direction::outbound);
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  EXPECT_EQ(ask(cursor, poi_index->network(), origin, none), expected);
  EXPECT_STREQ(cursor.algorithm(), "hierarchy");
  expected.resize(40);
  EXPECT_EQ(ask(cursor, poi_index->network(), origin, 40), expected);
  EXPECT_STREQ(cursor.algorithm(), "ine");
  EXPECT_EQ(poi_index->layer()->peek<Buckets>(), nullptr);
}

TEST(Auto, LeavesTheWavefrontWhenManyPoisAreAllFarAway) {
  World world = street(3000, 3000);
  for (int64_t id = 1; id < 3000; ++id)
    world.pois.push_back(
        {PoiId{id}, Place::on(EdgeId{id / 64}, static_cast<double>(id % 64) / 64)});
  const auto poi_index = world.poi_index();
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  for (int i = 0; i < 400; ++i) ask(cursor, poi_index->network(), Place::at(VertexId{2999}), 20);
  EXPECT_STREQ(cursor.algorithm(), "hierarchy");
}

TEST(Auto, BuildsAWiderTableForALargerK) {
  const World world = street(3000, 20);
  const auto poi_index = world.poi_index();
  const Place origin = Place::on(EdgeId{1500}, 0.25);
  Rows expected = true_neighbours(world, origin, Direction::outbound);
  expected.resize(50);
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  for (int i = 0; i < 400; ++i) ASSERT_EQ(ask(cursor, poi_index->network(), origin, 50), expected);
  const KnnTable* table = KnnTable::peek(*poi_index->layer(), Direction::outbound, 2);
  ASSERT_NE(table, nullptr);
  EXPECT_LT(table->list_count(), 1500U);  // the other vertices lie on chains between those
  EXPECT_EQ(cursor.counters().settled, 2U);
}

TEST(Auto, RepairsItsTableAfterAStreetIsRemoved) {
  MemoryCache cache;
  World world = street(60'000, 200);
  const auto before = world.poi_index(cache.owner());
  KnnSelector::warm(*before->layer(), Direction::outbound);

  const EdgeId removed{15'100};
  std::erase_if(world.roads, [&](const Road& road) { return EdgeId{road.id} == removed; });
  const auto network =
      Network::patch(before->layer()->shared_network(), {&removed, 1}, {}, cache.owner());
  const auto after =
      std::make_shared<PoiIndex>(network, std::make_shared<PoiVersion>(before->pois().base()));
  const Place origin = Place::at(VertexId{15'050});
  Rows expected = true_neighbours(world, origin, Direction::outbound);
  expected.resize(10);
  KnnCursor cursor(after, Direction::outbound, "auto");
  EXPECT_EQ(ask(cursor, *network, origin, 10), expected);
  EXPECT_EQ(network->peek<Graph>(), nullptr);
  for (int i = 0; i < 60; ++i) ASSERT_EQ(ask(cursor, *network, origin, 10), expected);
  EXPECT_NE(KnnTable::peek(*after->layer(), Direction::outbound, 0), nullptr);
  EXPECT_EQ(network->peek<Hierarchy>(), nullptr);
}

TEST(Auto, UsesLabelsThatAreThereForAHandfulOfPois) {
  const auto poi_index = street(4000, 3999).poi_index();
  const KnnCursor by_name(poi_index, Direction::outbound, "ier_labels");
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  EXPECT_EQ(ask(cursor, poi_index->network(), Place::at(VertexId{3000}), 1), (Rows{{3999, 999}}));
  EXPECT_STREQ(cursor.algorithm(), "ier_labels");
}

std::vector<Stretch> catchments(PoiIndex& poi_index, Direction direction = Direction::outbound,
                                PoiFilter wanted = {}, Cost max_cost = unreachable) {
  Catchments stream(*poi_index.layer(), direction, std::move(wanted), max_cost);
  std::vector<Stretch> all;
  while (auto stretch = stream.next()) all.push_back(std::move(*stretch));
  return all;
}

TEST(Catchments, NameTheNearestPoiAtRandomSpots) {
  for_all_worlds(80, 120, [](World& world, Random& random) {
    const auto poi_index = world.poi_index();
    const PoiRows& pois = poi_index->layer()->pois();
    const auto direction = static_cast<Direction>(random() % 2);
    const Cost max_cost = random() % 2 == 0 ? unreachable : static_cast<Cost>(pick(random, 0, 30));
    if (random() % 3 == 0)
      std::erase_if(world.pois, [](const PoiRow& poi) { return static_cast<int64_t>(poi.id) % 2; });
    std::vector<PoiId> among;
    for (const PoiRow& poi : world.pois) among.push_back(poi.id);
    const auto all = catchments(*poi_index, direction, PoiFilter::only(pois, among), max_cost);

    for (size_t i = 0; i < all.size(); ++i) {
      ASSERT_TRUE(0 <= all[i].from && all[i].from < all[i].to && all[i].to <= 1);
      if (i == 0) continue;
      const Stretch& last = all[i - 1];
      ASSERT_LE(std::pair(last.row, last.to), std::pair(all[i].row, all[i].from));
      ASSERT_NE(std::tuple(last.row, last.to, last.poi),
                std::tuple(all[i].row, all[i].from, all[i].poi));
    }

    // The fractions keep sums exact, and are too fine to be where two catchments meet.
    std::vector<Place> origins;
    for (int i = 0; i < 25; ++i)
      origins.push_back(Place::on(EdgeId{world.roads[random() % world.roads.size()].id},
                                  static_cast<double>(2 * pick(random, 0, 32767) + 1) / 65536));
    std::vector<Place> places;
    for (const PoiRow& poi : world.pois) places.push_back(poi.place);
    const auto costs = true_costs(world, origins, places, direction);
    for (size_t i = 0; i < origins.size(); ++i) {
      std::optional<std::pair<Cost, PoiId>> best;
      for (size_t j = 0; j < places.size(); ++j)
        if (const std::pair each(costs[i][j], world.pois[j].id);
            each.first != unreachable && each.first <= max_cost && (!best || each < *best))
          best = each;
      const Row row = poi_index->network().topology().row_ids.find(EdgeId{origins[i].id});
      const double at = origins[i].point.x;
      const auto found = std::ranges::find_if(
          all, [&](const Stretch& s) { return s.row == row && s.from < at && at < s.to; });
      SCOPED_TRACE(testing::Message() << "edge " << origins[i].id << " at " << at);
      ASSERT_EQ(found != all.end(), best.has_value());
      if (best) {
        ASSERT_EQ(pois.ids[found->poi], best->second);
      }
    }
  });
}

using Parts = std::vector<std::tuple<Row, double, double, Poi>>;

Parts divided(EdgeRows& rows, std::vector<PoiRow> pois) {
  rows.layout.has_geometry = true;
  rows.finish();
  PoiIndex poi_index(Network::build(rows),
                     std::make_shared<PoiVersion>(PoiSet::build(std::move(pois))));
  Parts parts;
  for (const Stretch& s : catchments(poi_index)) parts.emplace_back(s.row, s.from, s.to, s.poi);
  return parts;
}

TEST(Catchments, AreMirroredOnTwins) {
  EdgeRows rows;
  rows.add({EdgeId{1}, VertexId{1}, VertexId{2}, {8, unreachable}},
           {Shape::Kind::lines, 0, {{0, 0}, {8, 0}}, {}, {2}});
  rows.add({EdgeId{2}, VertexId{2}, VertexId{1}, {8, unreachable}},
           {Shape::Kind::lines, 0, {{8, 0}, {0, 0}}, {}, {2}});
  EXPECT_EQ(
      divided(rows, {{PoiId{1}, Place::at(VertexId{1})}, {PoiId{2}, Place::on(EdgeId{2}, 0.5)}}),
      (Parts{{0, 0, 0.25, 0}, {0, 0.25, 1, 1}, {1, 0, 0.75, 1}, {1, 0.75, 1, 0}}));
}

TEST(Catchments, RunThroughJunctionsInsideARowButNotOverGaps) {
  EdgeRows rows;
  rows.layout.has_ends = false;
  const auto add = [&](int64_t id, std::vector<Point> points, std::vector<uint32_t> ends) {
    rows.add({EdgeId{id}, {}, {}, {8, 8}}, {Shape::Kind::lines, 0, points, {}, ends});
  };
  add(1, {{0, 0}, {2, 0}, {8, 0}}, {3});
  add(2, {{2, 0}, {2, 4}, {0, 0}, {0, 4}}, {2, 4});
  EXPECT_EQ(
      divided(rows, {{PoiId{1}, Place::on(EdgeId{1}, 0)}, {PoiId{2}, Place::on(EdgeId{1}, 1)}}),
      (Parts{{0, 0, 0.5, 0}, {0, 0.5, 1, 1}, {1, 0, 0.5, 0}, {1, 0.5, 1, 0}}));
}

}  // namespace
}  // namespace roadknn::test
