// What nearest_test.cpp cannot show of the labels, transit nodes and Voronoi diagram: large worlds,
// that each does what its paper says, and what each refuses.
#include <gtest/gtest.h>

#include "core/base/error.h"
#include "core/indexes/highway_labels.h"
#include "core/indexes/labels.h"
#include "core/indexes/transit_nodes.h"
#include "core/indexes/voronoi.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/two_way.h"

namespace roadknn::test {
namespace {

// Vertices 0 to `count` - 1 in a circle, each a cost of 1 from the next.
World ring(int64_t count) {
  World world;
  for (int64_t i = 0; i < count; ++i) {
    world.points[i] = {static_cast<double>(std::min(i, count - i)), 0};
    world.roads.push_back({i, i, (i + 1) % count, 1, 1});
  }
  return world;
}

void add_pois(World& world, std::initializer_list<int64_t> vertices) {
  for (const int64_t id : vertices) world.pois.push_back({PoiId{id}, Place::at(VertexId{id})});
}

struct Found {
  Rows rows;
  uint64_t settled;
};

Found find(const std::shared_ptr<PoiIndex>& poi_index, const char* algorithm, const Place& origin,
           uint32_t k = none, Direction direction = Direction::outbound) {
  KnnCursor cursor(poi_index, direction, algorithm);
  cursor.start(locate(poi_index->network(), origin), {k});
  Rows rows = drain(cursor);
  return {std::move(rows), cursor.counters().settled};
}

TEST(DistanceOracles, AgreeWithDijkstraInLargeWorlds) {
  Random random(11);
  for (const char* algorithm : {"ier_phl", "ier_tnr", "ier_labels", "voronoi"}) {
    World world = random_world(random, 1200);
    make_two_way_for(algorithm, world);
    world.pois.clear();
    for (int64_t id = 0; id < 25; ++id)
      world.pois.push_back({PoiId{id}, random_place(random, world)});
    const auto poi_index = world.poi_index();
    for (int i = 0; i < 4; ++i) {
      const Place origin = random_place(random, world);
      const auto direction = static_cast<Direction>(i % 2);
      ASSERT_EQ(find(poi_index, algorithm, origin, none, direction).rows,
                true_neighbours(world, origin, direction))
          << algorithm;
    }
  }
}

// A dead end of 100 vertices leaves the ring at vertex 0, and forks at its 90th.
TEST(Labels, AreNotStoredForDeadEndsAndStillFindTheWayInsideOne) {
  World world = ring(10);
  for (int64_t i = 10; i <= 110; ++i) {
    world.points[i] = {0, 0};
    world.roads.push_back({i, i == 10 ? 0 : i == 110 ? 99 : i - 1, i, 2, 2});
  }
  add_pois(world, {5, 20, 99, 109});
  const auto poi_index = world.poi_index();
  for (const char* algorithm : {"ier_labels", "ier_phl"})
    EXPECT_EQ(find(poi_index, algorithm, Place::at(VertexId{110})).rows,
              (Rows{{99, 2}, {109, 22}, {20, 160}, {5, 187}}));

  Network& network = poi_index->network();
  const Vertex tip = network.topology().vertex_ids.find(VertexId{109});
  const Vertex fork = network.topology().vertex_ids.find(VertexId{99});
  for (const LabelLists* lists :
       {&network.get<Labels>().lists, &network.get<HighwayLabels>().lists}) {
    EXPECT_EQ(lists->places[tip].first, lists->places[fork].first);
    EXPECT_EQ(lists->places[tip].to_anchor - lists->places[fork].to_anchor, 20);
  }
}

TEST(HighwayLabels, StartWithAHighwayOfFullLength) {
  const auto network = ring(1000).network();
  const HighwayLabels& labels = HighwayLabels::require(*network);
  EXPECT_GE(labels.positions.size(), 1000U);
  EXPECT_EQ(labels.highway_of(0).end, HighwayLabels::most_points);
}

// Whichever way round a highway runs, a sum that began with a huge cost would swallow the small.
TEST(HighwayLabels, KeepSmallCostsBesideHugeOnes) {
  World world = ring(60);
  for (size_t i = 0; i < 60; i += 5) world.roads[i].cost = world.roads[i].reverse_cost = 1e30;
  for (int64_t i = 0; i < 60; i += 5) add_pois(world, {i + 4});
  const auto poi_index = world.poi_index();
  for (int64_t i = 0; i < 60; i += 5)
    EXPECT_EQ(find(poi_index, "ier_phl", Place::at(VertexId{i + 1}), 1).rows, (Rows{{i + 4, 3}}));
}

TEST(HighwayLabels, RefuseDirectionsThatDifferButTakeTwoOneWayRows) {
  World world = ring(10);
  add_pois(world, {3});
  const Place origin = Place::at(VertexId{0});
  world.roads[1].reverse_cost = unreachable;
  EXPECT_THROW(find(world.poi_index(), "ier_phl", origin), Error);
  world.roads.push_back({99, 2, 1, 1, unreachable});
  EXPECT_EQ(find(world.poi_index(), "ier_phl", origin).rows, (Rows{{3, 3}}));
  world.u_turn_cost = unreachable;
  EXPECT_THROW(find(world.poi_index(), "ier_phl", origin), Error);
}

TEST(TransitNodes, AnswerAFarQueryWithoutASearch) {
  World world = ring(1000);
  add_pois(world, {400});
  const auto poi_index = world.poi_index();
  const Found far = find(poi_index, "ier_tnr", Place::at(VertexId{0}));
  EXPECT_EQ(far.rows, (Rows{{400, 400}}));
  EXPECT_EQ(far.settled, 1U);
  EXPECT_EQ(poi_index->network().get<TransitNodes>().table.size, 126U);
}

TEST(VoronoiDiagram, CrossesACellFromBorderToBorder) {
  World world = ring(1000);
  add_pois(world, {0, 11, 300, 601});
  const auto poi_index = world.poi_index();
  const Found all = find(poi_index, "voronoi", Place::at(VertexId{0}));
  EXPECT_EQ(all.rows, (Rows{{0, 0}, {11, 11}, {300, 300}, {601, 399}}));
  EXPECT_LE(all.settled, 205U + 6U);  // the origin's cell, and the borders of the three others

  const IdIndex<VertexId>& ids = poi_index->network().topology().vertex_ids;
  const Array<uint32_t>& cell = poi_index->layer()->get<VoronoiDiagram>().cells.cell;
  for (const auto& [vertex, generator] : {std::pair(5, 0), {6, 11}, {450, 300}, {451, 601}})
    EXPECT_EQ(ids[cell[ids.find(VertexId{vertex})]], VertexId{generator});
}

// Two hubs with 11,000 spokes each, joined at their tips: every tip is a border of its hub's cell.
TEST(VoronoiDiagram, RefusesCellsWithTooManyBorders) {
  World world;
  for (int64_t i = 2; i < 22'002; i += 2)
    for (const auto& [from, to] : {std::pair<int64_t, int64_t>(0, i), {1, i + 1}, {i, i + 1}})
      world.roads.push_back({std::ssize(world.roads), from, to, 1, 1});
  add_pois(world, {0, 1});
  EXPECT_THROW(find(world.poi_index(), "voronoi", Place::at(VertexId{0})), Error);
}

// Straight lines put all POIs in doubt here, since one edge is far quicker than the rest.
TEST(ObjectHierarchy, BoundsRegionsBetterThanStraightLinesDo) {
  World world;
  for (int64_t i = 0; i < 200; ++i) {
    world.points[i] = {static_cast<double>(i), 0};
    const Cost cost = i <= 100 ? 64 : 1;
    if (i > 0) world.roads.push_back({i, i - 1, i, cost, cost});
    if (i % 2 == 1) add_pois(world, {i});
  }
  const auto poi_index = world.poi_index();
  const auto queued = [&](const char* algorithm) {
    KnnCursor cursor(poi_index, Direction::outbound, algorithm);
    cursor.start(locate(poi_index->network(), Place::at(VertexId{0})), {1});
    EXPECT_EQ(drain(cursor), (Rows{{1, 64}}));
    return cursor.counters().queue_peak;
  };
  EXPECT_LT(queued("disbrw_objects"), queued("disbrw"));
}

}  // namespace
}  // namespace roadknn::test
