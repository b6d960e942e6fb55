// The semi-join and routes against the oracle, and the searches at their limits.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/join/semi_join.h"
#include "core/knn/knn_cursor.h"
#include "core/nearest/known_region.h"
#include "core/routes/target_routes.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"
#include "test/unit/support/rules_oracle.h"

namespace roadknn::test {
namespace {

using Triple = std::tuple<Cost, int64_t, int64_t>;  // cost, the id that comes once, its partner

std::vector<Place> places_of(const std::vector<PoiRow>& rows) {
  std::vector<Place> places;
  for (const PoiRow& row : rows) places.push_back(row.place);
  return places;
}

std::vector<Triple> true_join(const World& world, const std::vector<PoiRow>& origins,
                              const JoinRequest& request) {
  const auto costs =
      true_costs(world, places_of(origins), places_of(world.pois), request.direction);
  std::set<Triple> pairs;
  for (size_t i = 0; i < origins.size(); ++i)
    for (size_t j = 0; j < world.pois.size(); ++j) {
      if (costs[i][j] == unreachable || costs[i][j] > request.max_cost) continue;
      if (request.among && !std::ranges::count(*request.among, world.pois[j].id)) continue;
      auto once = static_cast<int64_t>(world.pois[j].id);
      auto partner = static_cast<int64_t>(origins[i].id);
      if (request.once_per == OncePer::origin) std::swap(once, partner);
      pairs.emplace(costs[i][j], once, partner);
    }
  std::set<int64_t> seen;
  std::vector<Triple> rows;
  for (const Triple& pair : pairs)
    if (rows.size() < request.k && seen.insert(std::get<1>(pair)).second) rows.push_back(pair);
  return rows;
}

void expect_true_join(const World& world, const std::vector<PoiRow>& origins, JoinRequest request) {
  const std::vector<Triple> expected = true_join(world, origins, request);
  const auto network = world.network();
  PoiLayer from(network, PoiSet::build(origins));
  PoiLayer to(network, PoiSet::build(world.pois));
  for (const char* algorithm :
       {"auto", "ine", "swh", "lbc", "swh_landmarks", "lbc_landmarks", "hierarchy"}) {
    request.algorithm = algorithm;
    SemiJoin join(from, to, request);
    std::vector<Triple> rows;
    while (auto row = join.next()) {
      if (request.once_per == OncePer::origin) std::swap(row->origin, row->poi);
      rows.emplace_back(row->cost, static_cast<int64_t>(row->poi),
                        static_cast<int64_t>(row->origin));
    }
    ASSERT_EQ(rows, expected) << algorithm << ", once per " << static_cast<int>(request.once_per);
  }
}

std::vector<PoiRow> random_rows(Random& random, const World& world, int64_t count) {
  std::vector<PoiRow> rows;
  for (int64_t i = 0; i < count; ++i)
    rows.push_back({PoiId{pick(random, -count, 2 * count)}, random_place(random, world)});
  return rows;
}

TEST(SemiJoin, AgreesWithDijkstra) {
  with_and_without_rules(150, 120, [](World& world, Random& random) {
    JoinRequest request{static_cast<OncePer>(random() % 2), static_cast<Direction>(random() % 2)};
    std::vector<PoiId> among;
    for (const PoiRow& poi : world.pois)
      if (random() % 2 == 0) among.push_back(poi.id);
    if (random() % 3 == 0) request.among = among;
    if (random() % 3 == 0) request.max_cost = static_cast<Cost>(pick(random, 0, 40));
    if (random() % 3 == 0) request.k = static_cast<uint32_t>(pick(random, 0, 9));
    const int64_t count = pick(random, 0, random() % 4 == 0 ? 40 : 6);
    expect_true_join(world, random_rows(random, world, count), request);
  });
}

// A grid of 400 vertices whose streets cost several times their length, so most POIs are in doubt.
World crowded_world(Random& random) {
  World world;
  for (int64_t i = 0; i < 400; ++i) {
    world.points[i] = {static_cast<double>(i % 20), static_cast<double>(i / 20 % 20)};
    for (const int64_t to : {i % 20 < 19 ? i + 1 : 400, i + 20})
      if (to < 400)
        world.roads.push_back({2 * i + (to > i + 1 ? 1 : 0), i, to,
                               static_cast<Cost>(pick(random, 1, 9)),
                               static_cast<Cost>(pick(random, 1, 9))});
  }
  world.pois = random_rows(random, world, 4 * KnownRegion<StraightGuide>::most);
  for (int i = 0; i < 30; ++i) world.pois.push_back({PoiId{-9999}, random_place(random, world)});
  return world;
}

TEST(Wavefront, StaysExactPastTheLimitOfCandidates) {
  Random random(1);
  const World world = crowded_world(random);
  const auto poi_index = world.poi_index();
  const Place origin = random_place(random, world);
  const Rows expected = true_neighbours(world, origin, Direction::inbound);
  for (const char* algorithm :
       {"swh", "lbc", "issmta", "bidirectional", "ier_astar", "swh_landmarks", "lbc_landmarks"}) {
    KnnCursor cursor(poi_index, Direction::inbound, algorithm);
    cursor.start(locate(poi_index->network(), origin), {});
    Rows rows;
    while (const auto row = cursor.next())
      rows.emplace_back(static_cast<int64_t>(row->id), row->cost);
    EXPECT_EQ(rows, expected) << algorithm;
    EXPECT_LE(cursor.counters().settled, 5 * world.points.size()) << algorithm;
  }
  expect_true_join(world, random_rows(random, world, 3), {});
}

TEST(Wavefront, OnlyLandmarksRunWithoutCoordinates) {
  for_all_worlds(20, 120, [](World& world, Random& random) {
    world.points.clear();
    const auto poi_index = world.poi_index();
    for (const char* algorithm : {"swh", "lbc", "issmta", "bidirectional", "ier_astar"})
      ASSERT_THROW(KnnCursor(poi_index, Direction::outbound, algorithm), Error) << algorithm;
    const Place origin = random_place(random, world);
    for (const char* algorithm : {"swh_landmarks", "lbc_landmarks"}) {
      KnnCursor cursor(poi_index, Direction::outbound, algorithm);
      cursor.start(locate(poi_index->network(), origin), {});
      for (const auto& [id, cost] : true_neighbours(world, origin, Direction::outbound))
        ASSERT_EQ(cursor.next().value().id, PoiId{id}) << algorithm;
    }
  });
}

TEST(Wavefront, AutoSteersOnceStraightLinesHavePaid) {
  World world;
  for (int64_t i = 0; i <= 1000; ++i) world.points[i] = {static_cast<double>(i), 0};
  for (int64_t i = 0; i < 1000; ++i) world.roads.push_back({i, i, i + 1, 1, 1});
  world.pois = {{PoiId{1}, Place::at(VertexId{100})}, {PoiId{2}, Place::at(VertexId{990})}};
  const auto poi_index = world.poi_index();
  KnnCursor cursor(poi_index, Direction::outbound, "auto");
  for (const char* expected : {"ine", "ine", "swh"}) {
    cursor.start(locate(poi_index->network(), Place::at(VertexId{400})), {1});
    EXPECT_EQ(cursor.next().value().cost, 300);
    EXPECT_STREQ(cursor.algorithm(), expected);
  }
}

// Follows the route through the world's own rows: it must be unbroken, join the right places in
// travel order, and cost what was said.
void expect_true_route(const World& world, Network& network, const Route& route,
                       Direction direction, const Place& origin, PoiId target, Cost cost) {
  const Topology& topology = network.topology();
  const std::vector<EdgeId> ids = route.edge_ids(topology);
  ASSERT_EQ(ids.size(), route.legs.size());
  std::vector<Place> stops;
  std::vector<Move> moves;
  Cost total = 0;
  for (size_t i = 0; i < ids.size(); ++i) {
    const Road& road = *std::ranges::find(world.roads, static_cast<int64_t>(ids[i]), &Road::id);
    const auto [edge, from, to] = route.legs[i];
    total += from < to ? (to - from) * road.cost : (from - to) * road.reverse_cost;
    stops.insert(stops.end(), {Place::on(ids[i], from), Place::on(ids[i], to)});
    moves.push_back({&road, from < to});
  }
  total += cost_of_turns(world, moves) + origin.delay;

  const auto where = [&](const Place& place) {
    const Position at = locate(network, place);
    return std::tuple(at.vertex, at.edge, at.fraction);
  };
  const auto point = [&](const Place& place) {
    const Position at = locate(network, place);
    return at.inside_edge() ? topology.point_at(at.edge, at.fraction)
                            : topology.vertex_points[at.vertex];
  };
  std::vector<Point> line = route.line(topology);
  if (direction == Direction::inbound) {
    std::ranges::reverse(stops);
    std::ranges::reverse(line);
  }
  stops.insert(stops.begin(), origin);
  for (size_t i = 0; i + 1 < stops.size(); i += 2) ASSERT_EQ(where(stops[i]), where(stops[i + 1]));
  ASSERT_TRUE(std::ranges::any_of(world.pois, [&](const PoiRow& poi) {
    return poi.id == target && where(poi.place) == where(stops.back()) &&
           total + poi.place.delay == cost;
  }));
  ASSERT_GE(line.size(), 2U);
  // Only worlds with rules have twins, on which one place rounds in two ways.
  const auto gap = [](Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); };
  ASSERT_LE(gap(line.front(), point(origin)), world.has_rules ? 1e-12 : 0);
  ASSERT_LE(gap(line.back(), point(stops.back())), world.has_rules ? 1e-12 : 0);
}

TEST(Routes, ToTargetsAreShortestAndUnbroken) {
  with_and_without_rules(80, 120, [](World& world, Random& random) {
    const auto direction = static_cast<Direction>(random() % 2);
    const Place origin = random_place(random, world);
    const Rows expected = true_neighbours(world, origin, direction);
    const auto poi_index = world.poi_index();
    PoiLayer& layer = *poi_index->layer();
    for (const char* algorithm : {"auto", "ssmta", "hierarchy"}) {
      SCOPED_TRACE(algorithm);
      TargetRoutes routes(layer, locate(layer.network(), origin), direction, algorithm);
      Rows rows;
      while (const auto hit = routes.next()) {
        const PoiId id = layer.pois().ids[hit->poi];
        rows.emplace_back(static_cast<int64_t>(id), hit->cost);
        expect_true_route(world, layer.network(), routes.route(hit->poi), direction, origin, id,
                          hit->cost);
      }
      ASSERT_EQ(rows, expected);
    }
  });
}

TEST(Routes, AreTheSameCostByEveryMeans) {
  std::set<std::string> used;
  with_and_without_rules(60, 120, [&](World& world, Random& random) {
    const auto direction = static_cast<Direction>(random() % 2);
    const auto poi_index = world.poi_index();
    Network& network = poi_index->network();
    if (random() % 2 == 0) network.get<StraightLine>();
    Router router(network, direction, random() % 3 == 0);
    for (int i = 0; i < 2; ++i) {
      const Place origin = random_place(random, world);
      router.start(locate(network, origin));
      used.insert(router.algorithm());
      const Place other = random_place(random, world);
      const Position position = locate(network, other);
      ASSERT_EQ(router.cost({&position, 1}), true_costs(world, {origin}, {other}, direction)[0][0]);
      for (const auto& [id, cost] : true_neighbours(world, origin, direction))
        expect_true_route(world, network, router.route(poi_index->entrances(PoiId{id})), direction,
                          origin, PoiId{id}, cost);
    }
  });
  EXPECT_EQ(used, (std::set<std::string>{"astar", "dijkstra", "hierarchy"}));
}

}  // namespace
}  // namespace roadknn::test
