// Every kNN algorithm in the table, with every option, against the oracle.
#include <gtest/gtest.h>

#include "core/knn/multi_entrance_cursor.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"
#include "test/unit/support/two_way.h"

namespace roadknn::test {
namespace {

// Asks one cursor for several origins, with random options each time.
void expect_true_answers(const World& world, const std::shared_ptr<PoiIndex>& poi_index,
                         const std::string& algorithm, Random& random) {
  const auto direction = static_cast<Direction>(random() % 2);
  KnnCursor cursor(poi_index, direction, algorithm);
  for (int i = 0; i < 4; ++i) {
    const Place origin = random_place(random, world);
    Rows expected = true_neighbours(world, origin, direction);

    std::optional<std::vector<PoiId>> among;
    if (random() % 3 == 0) {
      among.emplace();
      for (const PoiRow& poi : world.pois)
        if (random() % 3 == 0) among->push_back(poi.id);
      std::erase_if(expected,
                    [&](auto row) { return !std::ranges::count(*among, PoiId{row.first}); });
    }
    Request request;
    if (random() % 3 == 0 && !expected.empty()) {
      request.max_cost = expected[random() % expected.size()].second;
      std::erase_if(expected, [&](auto row) { return row.second > request.max_cost; });
    }
    if (random() % 3 != 0) {
      request.k = static_cast<uint32_t>(pick(random, 0, 18));
      expected.resize(std::min<size_t>(expected.size(), request.k));
    }

    cursor.restrict(among);
    cursor.start(locate(poi_index->network(), origin), request);
    ASSERT_EQ(drain(cursor), expected)
        << "from " << origin.id << " at " << origin.point.x << ", direction "
        << static_cast<int>(direction) << ", k " << request.k << ", up to " << request.max_cost;
  }
}

class EveryAlgorithm : public testing::TestWithParam<std::string> {};

TEST_P(EveryAlgorithm, AgreesWithDijkstra) {
  with_and_without_rules(100, 250, [](World& world, Random& random) {
    make_two_way_for(GetParam(), world);
    expect_true_answers(world, world.poi_index(), GetParam(), random);
  });
}

// Sums are not exact here, so equal costs may come in either order and only costs are compared.
TEST_P(EveryAlgorithm, AgreesWithinRoundingOnAnyCosts) {
  for_all_worlds(30, 250, [](World& world, Random& random) {
    make_two_way_for(GetParam(), world);
    for (Road& road : world.roads) {
      const double factor = 1e-3 * static_cast<double>(pick(random, 100, 102));
      road.cost *= factor;
      road.reverse_cost *= factor;
    }
    const auto poi_index = world.poi_index();
    const auto direction = static_cast<Direction>(random() % 2);
    const Place origin = random_place(random, world);
    KnnCursor cursor(poi_index, direction, GetParam());
    cursor.start(locate(poi_index->network(), origin), {});
    const Rows rows = drain(cursor);
    const Rows expected = true_neighbours(world, origin, direction);
    const std::map<int64_t, Cost> cost_of(expected.begin(), expected.end());
    ASSERT_EQ(rows.size(), expected.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      ASSERT_NEAR(rows[i].second, expected[i].second, 1e-9 * expected[i].second);
      ASSERT_NEAR(rows[i].second, cost_of.at(rows[i].first), 1e-9 * expected[i].second);
    }
  });
}

TEST_P(EveryAlgorithm, SettlesNoMoreForTheFirstOfAllThanForOne) {
  for_all_worlds(15, 250, [](World& world, Random& random) {
    make_two_way_for(GetParam(), world);
    const Place origin = random_place(random, world);
    const auto settled = [&](uint32_t k) {
      const auto poi_index = world.poi_index();
      KnnCursor cursor(poi_index, Direction::outbound, GetParam());
      cursor.start(locate(poi_index->network(), origin), {k});
      cursor.next();
      return cursor.counters().settled;
    };
    ASSERT_LE(settled(none), settled(1));
  });
}

TEST(MultiEntranceCursor, HasEachPoiAtItsCheapestEntrance) {
  with_and_without_rules(40, 250, [](World& world, Random& random) {
    const auto poi_index = world.poi_index();
    std::vector<Position> entrances;
    std::map<int64_t, Cost> cheapest;
    for (int i = 0; i < 3; ++i) {
      const Place place = random_place(random, world);
      entrances.push_back(locate(poi_index->network(), place));
      for (const auto& [id, cost] : true_neighbours(world, place, Direction::outbound))
        cheapest[id] = cheapest.contains(id) ? std::min(cheapest[id], cost) : cost;
    }
    Rows expected(cheapest.begin(), cheapest.end());
    std::ranges::stable_sort(expected, {}, &Rows::value_type::second);

    KnnCursor cursor(poi_index, Direction::outbound, "ine");
    uint64_t for_one = 0;
    for (const uint32_t k : {1U, 0U, 5U, 20U, none}) {
      MultiEntranceCursor several(cursor, entrances, {k});
      Rows rows;
      while (const auto row = several.next()) {
        if (k == 1) for_one = several.counters().settled;
        if (k == none && rows.empty()) {
          ASSERT_EQ(several.counters().settled, for_one);
        }
        rows.emplace_back(static_cast<int64_t>(row->id), row->cost);
      }
      ASSERT_EQ(rows,
                Rows(expected.begin(), expected.begin() + std::min<size_t>(k, expected.size())));
    }
  });
}

TEST(Filter, DoesNotWaitForAPoiThatIsOffTheNetwork) {
  World world;
  for (int64_t i = 0; i < 1000; ++i) world.roads.push_back({i, i, i + 1, 1, 1});
  for (const int64_t vertex : {2, 5000, 900})
    world.pois.push_back({PoiId{vertex}, Place::at(VertexId{vertex})});
  const auto poi_index = world.poi_index();
  KnnCursor cursor(poi_index, Direction::outbound, "ine");
  cursor.restrict(std::array{PoiId{2}, PoiId{5000}});
  cursor.start(locate(poi_index->network(), Place::at(VertexId{0})), {2});
  EXPECT_EQ(cursor.next().value().cost, 2);
  EXPECT_FALSE(cursor.next());
  EXPECT_EQ(cursor.counters().settled, 3U);
}

std::vector<std::string> names() {
  std::vector<std::string> all{"auto"};
  for (const Algorithm& algorithm : algorithms) all.emplace_back(algorithm.name);
  return all;
}

INSTANTIATE_TEST_SUITE_P(LayerSearch, EveryAlgorithm, testing::ValuesIn(names()),
                         [](const auto& each) { return each.param; });

TEST(AnswerTable, AgreesWithDijkstra) {
  with_and_without_rules(150, 250, [](World& world, Random& random) {
    const auto poi_index = world.poi_index();
    for (const Direction direction : {Direction::outbound, Direction::inbound})
      KnnTable::get(*poi_index->layer(), direction, random() % KnnTable::widths.size());
    expect_true_answers(world, poi_index, "hierarchy", random);
  });
}

TEST(Changes, PatchedPoisAndCostsAnswerAsFreshOnes) {
  for_all_worlds(60, 200, [](World& world, Random& random) {
    auto network = world.network();
    auto pois = std::make_shared<PoiVersion>(PoiSet::build(world.pois));
    auto poi_index = std::make_shared<PoiIndex>(network, pois);
    for (int round = 0; round < 6; ++round) {
      std::vector<PoiId> ids{PoiId{1000 + round}};
      if (!world.pois.empty()) ids.push_back(world.pois[random() % world.pois.size()].id);
      std::erase_if(world.pois, [&](const PoiRow& poi) { return std::ranges::count(ids, poi.id); });
      std::vector<PoiRow> rows;
      for (const PoiId id : ids)
        for (auto n = random() % 3; n > 0; --n) rows.push_back({id, random_place(random, world)});
      world.pois.insert(world.pois.end(), rows.begin(), rows.end());
      pois = PoiVersion::patch(pois, ids, rows, {});

      if (random() % 3 == 0) {
        Road& road = world.roads[0];  // the first has the same line alone as among the others
        road.cost = random() % 2 == 0 ? unreachable : static_cast<double>(random() % 50);
        const EdgeId id{road.id};
        network =
            Network::patch(network, {&id, 1}, World{{road}, {}, world.points}.edge_rows(), {});
        ASSERT_NE(network, nullptr);
      }
      poi_index = std::make_shared<PoiIndex>(network, pois, poi_index.get());
      expect_true_answers(world, poi_index, random() % 2 == 0 ? "auto" : "hierarchy", random);
    }
  });
}

}  // namespace
}  // namespace roadknn::test
