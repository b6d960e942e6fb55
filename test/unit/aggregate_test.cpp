// Every group algorithm against one full search for each member, and the centre against samples.
#include <gtest/gtest.h>

#include "core/aggregate/algorithms.h"
#include "core/aggregate/group_queries.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

struct Party {
  std::vector<Place> places;
  Group group;

  void add(Network& network, const Place& place, double weight = 1) {
    places.push_back(place);
    group.members.push_back({locate(network, place), weight, std::ssize(places)});
  }

  Cost total(const std::vector<Cost>& costs) const {
    Cost all = 0;
    for (size_t i = 0; i < costs.size(); ++i) {
      if (costs[i] == unreachable) return unreachable;
      const Cost share = group.members[i].weight * costs[i];
      all = group.aggregate == Aggregate::sum ? all + share : std::max(all, share);
    }
    return all;
  }
};

// Members often share an edge, with one another or with a POI.
Party random_party(Random& random, const World& world, Network& network) {
  Party party;
  party.group.aggregate = static_cast<Aggregate>(random() % 2);
  party.group.direction = static_cast<Direction>(random() % 2);
  const bool weighted = random() % 2 == 0;
  const int64_t huddle = pick(random, 0, 4);
  for (int64_t n = pick(random, 1, random() % 4 == 0 ? 11 : 4); n > 0; --n) {
    Place place = random_place(random, world);
    if (pick(random, 0, 4) < huddle) {
      if (!party.places.empty())
        place = party.places.back();
      else if (!world.pois.empty())
        place = world.pois[random() % world.pois.size()].place;
      if (place.kind == Place::Kind::edge)
        place.point.x = static_cast<double>(pick(random, 0, 8)) / 8;
    }
    party.add(network, place, weighted ? static_cast<double>(pick(random, 0, 6)) / 2 : 1);
  }
  return party;
}

using Answer = std::vector<std::tuple<Cost, int64_t, std::vector<Cost>>>;

Answer true_results(const World& world, const Party& party) {
  std::vector<Place> entrances;
  for (const PoiRow& poi : world.pois) entrances.push_back(poi.place);
  const auto table = true_costs(world, party.places, entrances, party.group.direction);
  std::map<PoiId, std::vector<Cost>> costs_of;
  for (size_t j = 0; j < entrances.size(); ++j) {
    auto& costs = costs_of.try_emplace(world.pois[j].id, table.size(), unreachable).first->second;
    for (size_t i = 0; i < table.size(); ++i) costs[i] = std::min(costs[i], table[i][j]);
  }
  Answer answer;
  for (const auto& [id, costs] : costs_of)
    if (party.total(costs) != unreachable)
      answer.emplace_back(party.total(costs), static_cast<int64_t>(id), costs);
  std::ranges::sort(answer);
  return answer;
}

Answer ask(PoiLayer& layer, const Group& group, const char* algorithm, uint32_t k = none,
           Cost max_cost = unreachable) {
  Effort effort;
  Answer answer;
  for (const GroupResult& row : best_pois(layer, group, k, max_cost, algorithm, effort))
    answer.emplace_back(row.cost, static_cast<int64_t>(row.id), row.costs);
  return answer;
}

// `auto` comes both before and after there is a hierarchy.
std::vector<const char*> algorithms_for(const World& world) {
  std::vector<const char*> names{"auto"};
  for (const GroupAlgorithm& algorithm : group_algorithms)
    if (!world.points.empty() || !std::string_view(algorithm.name).starts_with("ier"))
      names.push_back(algorithm.name);
  names.push_back("auto");
  return names;
}

void make_sums_inexact(World& world, Random& random) {
  for (Road& road : world.roads) {
    const double factor = 1e-3 * static_cast<double>(pick(random, 100, 102));
    road.cost *= factor;
    road.reverse_cost *= factor;
  }
}

// Junctions 0 to `length` in a row, joined by two-way edges 1 to `length` that cost 8.
World high_street(int64_t length) {
  World world;
  for (int64_t i = 0; i <= length; ++i) world.points[i] = {8.0 * static_cast<double>(i), 0};
  for (int64_t i = 1; i <= length; ++i) world.roads.push_back({i, i - 1, i, 8, 8});
  return world;
}

TEST(Groups, AgreeWithDijkstraFromEveryMember) {
  with_and_without_rules(200, 160, [](World& world, Random& random) {
    if (random() % 5 == 0) world.points.clear();
    const auto poi_index = world.poi_index();
    for (int round = 0; round < 3; ++round) {
      const Party party = random_party(random, world, poi_index->network());
      Answer expected = true_results(world, party);
      std::shared_ptr<PoiLayer> layer = poi_index->layer();
      if (random() % 4 == 0) {
        std::vector<PoiId> among{PoiId{7777}};
        for (const PoiRow& poi : world.pois)
          if (random() % 3 == 0) among.push_back(poi.id);
        layer = layer_among(*layer, among);
        std::erase_if(expected,
                      [&](auto row) { return !std::ranges::count(among, PoiId{get<1>(row)}); });
      }
      Cost max_cost = unreachable;
      if (random() % 3 == 0 && !expected.empty())
        max_cost = get<0>(expected[random() % expected.size()]);
      std::erase_if(expected, [&](auto row) { return get<0>(row) > max_cost; });
      const uint32_t k = random() % 4 == 0 ? none : static_cast<uint32_t>(pick(random, 0, 6));
      expected.resize(std::min<size_t>(expected.size(), k));

      for (const char* algorithm : algorithms_for(world))
        ASSERT_EQ(ask(*layer, party.group, algorithm, k, max_cost), expected) << algorithm;
    }
  });
}

TEST(Groups, AgreeWithinRoundingOnAnyCosts) {
  with_and_without_rules(40, 160, [](World& world, Random& random) {
    make_sums_inexact(world, random);
    const auto poi_index = world.poi_index();
    const Party party = random_party(random, world, poi_index->network());
    const Answer expected = true_results(world, party);
    for (const char* algorithm : algorithms_for(world)) {
      const Answer answer = ask(*poi_index->layer(), party.group, algorithm, 5);
      ASSERT_EQ(answer.size(), std::min<size_t>(expected.size(), 5)) << algorithm;
      for (size_t i = 0; i < answer.size(); ++i)
        ASSERT_NEAR(get<0>(answer[i]), get<0>(expected[i]), 1e-9 * get<0>(expected[i]))
            << algorithm;
    }
  });
}

// No sample may beat the centre, and the oracle must agree on what the centre itself costs.
TEST(Center, IsNoWorseThanAnySampleOfAnyEdge) {
  with_and_without_rules(150, 60, [](World& world, Random& random) {
    if (random() % 5 == 0) world.points.clear();
    const bool exact = random() % 4 != 0;
    if (!exact) make_sums_inexact(world, random);
    const auto network = world.network();
    const Party party = random_party(random, world, *network);
    Effort effort;
    const std::optional<Center> center = best_center(*network, party.group, "ce", effort);

    std::vector<Place> samples;
    const int steps = world.roads.size() < 20 ? 64 : 8;
    for (const Road& road : world.roads)
      for (int i = 0; i <= steps; ++i)
        samples.push_back(Place::on(EdgeId{road.id}, static_cast<double>(i) / steps));
    if (center) {
      const EdgeId id = network->topology().row_ids[center->edge];
      for (const double off : {-1e-4, 1e-4, 0.0})
        samples.push_back(Place::on(id, std::clamp(center->fraction + off, 0.0, 1.0)));
    }
    const auto table = true_costs(world, party.places, samples, party.group.direction);
    Cost cost = unreachable;
    for (size_t j = 0; j < samples.size(); ++j) {
      std::vector<Cost> costs;
      for (const auto& of_member : table) costs.push_back(of_member[j]);
      cost = party.total(costs);
      ASSERT_GE(cost + 1e-9, center ? center->cost : unreachable) << "edge " << samples[j].id;
    }
    if (center) {
      ASSERT_NEAR(center->cost, cost, 1e-9);
    }

    for (const char* algorithm : algorithms_for(world)) {
      const std::optional<Center> other = best_center(*network, party.group, algorithm, effort);
      ASSERT_EQ(other.has_value(), center.has_value()) << algorithm;
      if (!center) continue;
      ASSERT_NEAR(other->cost, center->cost, 1e-9) << algorithm;
      if (!exact) continue;
      ASSERT_EQ(other->edge, center->edge) << algorithm;
      ASSERT_NEAR(other->fraction, center->fraction, 1e-9) << algorithm;
    }
  });
}

// Many tents on one edge, of a kind that small random networks seldom give.
TEST(Center, SplitPointsFindTheLowestOfAnyProfile) {
  Random random(1);
  const auto real = [&](int64_t most) { return static_cast<double>(pick(random, 1, most)) / 10; };
  for (int round = 0; round < 200; ++round) {
    Group group{{}, Aggregate::max};
    EdgeProfile::Table entry_costs;
    std::vector<Cost>& to_tail = entry_costs[0];
    std::vector<Cost>& to_head = entry_costs[1];
    for (int64_t n = pick(random, 2, 8); n > 0; --n) {
      const double weight = real(30);
      const bool near_tail = random() % 2 == 0;
      group.members.push_back({Position::at(0), weight});
      to_tail.push_back((real(100) + (near_tail ? 0 : 25)) / weight);
      to_head.push_back((real(100) + (near_tail ? 25 : 0)) / weight);
    }
    const auto network = World{{{1, 1, 2, 10 + real(200), 10 + real(200)}}, {}, {}}.network();
    EdgeProfile profile(*network, group, entry_costs);
    profile.open(0);
    const Cost lowest = profile.lowest().cost;
    for (int i = 0; i <= 500; ++i) ASSERT_GE(profile.total(i / 500.0) + 1e-9, lowest) << round;
  }
}

TEST(Center, TwinsAreOneStreet) {
  EdgeRows rows;
  rows.layout.has_geometry = true;
  const Point a{0, 0};
  const Point b{8, 0};
  rows.add({EdgeId{1}, VertexId{1}, VertexId{2}, {8, unreachable}},
           {Shape::Kind::lines, 0, {a, b}, {}, {2}});
  rows.add({EdgeId{2}, VertexId{2}, VertexId{1}, {24, unreachable}},
           {Shape::Kind::lines, 0, {b, a}, {}, {2}});
  rows.finish();
  const auto network = Network::build(rows);
  Party party{{}, {{}, Aggregate::max}};
  party.add(*network, Place::at(VertexId{1}));
  party.add(*network, Place::on(EdgeId{2}, 0.5));
  for (const GroupAlgorithm& algorithm : group_algorithms) {
    Effort effort;
    EXPECT_EQ(best_center(*network, party.group, algorithm.name, effort), (Center{3, 0, 0.375}));
  }
}

TEST(Groups, AMemberOnAnIslandEndsTheSearchSoon) {
  World world = high_street(3000);
  world.roads[20] = {21, 20, 21, unreachable, unreachable};
  for (int64_t i = 30; i < 3000; ++i) world.pois.push_back({PoiId{i}, Place::at(VertexId{i})});
  const auto poi_index = world.poi_index();
  Party party;
  for (const int64_t vertex : {40, 50, 10})
    party.add(poi_index->network(), Place::at(VertexId{vertex}));
  for (const char* algorithm : algorithms_for(world)) {
    Effort effort;
    EXPECT_TRUE(
        best_pois(*poi_index->layer(), party.group, 1, unreachable, algorithm, effort).empty());
    EXPECT_LT(effort.counters.settled, 300) << algorithm;
  }
}

TEST(Groups, WithoutKSearchOnlyAsFarAsTheRowsThatAreTaken) {
  World world = high_street(600);
  for (int64_t i = 0; i <= 600; i += 3) world.pois.push_back({PoiId{i}, Place::at(VertexId{i})});
  const auto poi_index = world.poi_index();
  Party party{{}, {{}, Aggregate::max}};
  for (const int64_t at : {295, 304}) party.add(poi_index->network(), Place::at(VertexId{at}));
  const Answer expected = true_results(world, party);
  for (const char* algorithm : {"ier", "ier_hiti", "ta", "ce", "hierarchy", "auto"}) {
    Effort effort;
    GroupPois pois(*poi_index->layer(), party.group, none, unreachable, algorithm, effort);
    Answer answer;
    std::vector<uint64_t> settled;
    while (const GroupResult* row = pois.next()) {
      answer.emplace_back(row->cost, static_cast<int64_t>(row->id), row->costs);
      settled.push_back(effort.counters.settled);
    }
    ASSERT_EQ(answer, expected) << algorithm;
    EXPECT_LT(5 * settled[2], settled.back()) << algorithm;
    EXPECT_LT(2 * settled[40], settled.back()) << algorithm;
  }
}

TEST(Groups, HiTiCrossesSubgraphsByShortcutsAndTheTableSearchesNothing) {
  World world = high_street(1000);
  world.pois.push_back({PoiId{1}, Place::at(VertexId{1000})});
  const auto poi_index = world.poi_index();
  Party party;
  party.add(poi_index->network(), Place::at(VertexId{0}));
  const auto settled = [&](const char* algorithm) {
    Effort effort;
    EXPECT_EQ(
        best_pois(*poi_index->layer(), party.group, 1, unreachable, algorithm, effort).at(0).cost,
        8000);
    return effort.counters.settled;
  };
  EXPECT_EQ(settled("ier"), 1000U);
  EXPECT_LT(settled("ier_hiti"), 250U);
  EXPECT_EQ(settled("ier_materialized"), 0U);
}

TEST(Groups, TakeAThousandMembersAndNoMore) {
  World world = high_street(100);
  for (const int64_t i : {10, 49, 90}) world.pois.push_back({PoiId{i}, Place::at(VertexId{i})});
  const auto poi_index = world.poi_index();
  Party party;
  for (int64_t i = 0; i < 1000; ++i)
    party.add(poi_index->network(), Place::on(EdgeId{41 + i % 20}, 0.5));
  // Fifty members on each of nine edges to the west, and of eleven to the east.
  const Cost expected = 50 * 4 * (9 * 9 + 11 * 11);
  for (const char* algorithm : algorithms_for(world))
    EXPECT_EQ(get<0>(ask(*poi_index->layer(), party.group, algorithm, 1).at(0)), expected);
  party.add(poi_index->network(), Place::at(VertexId{0}));
  EXPECT_THROW(ask(*poi_index->layer(), party.group, "auto"), Error);
}

TEST(Groups, AutoBuysTheHierarchyOnlyWhenItPays) {
  const World world = high_street(3000);
  const auto chosen = [](Network& network, int64_t members, int64_t spacing) {
    Party party;
    for (int64_t i = 0; i < members; ++i) party.add(network, Place::at(VertexId{i * spacing}));
    Effort effort;
    best_center(network, party.group, "auto", effort);
    return std::string(effort.algorithm);
  };
  EXPECT_EQ(chosen(*world.network(), 1000, 3), "hierarchy");

  const auto network = world.network();
  EXPECT_NE(chosen(*network, 8, 400), "hierarchy");
  for (int i = 0; i < 30; ++i) chosen(*network, 8, 400);
  EXPECT_EQ(chosen(*network, 8, 400), "hierarchy");
  EXPECT_NE(chosen(*network, 2, 1), "hierarchy");
}

TEST(Groups, AutoNoticesThatManyPoisAreAllFarAway) {
  World world = high_street(3000);
  for (int64_t i = 0; i < 3000; ++i)
    world.pois.push_back({PoiId{i}, Place::at(VertexId{1000 + i % 2000})});
  const auto poi_index = world.poi_index();
  Party party;
  for (const int64_t vertex : {0, 1}) party.add(poi_index->network(), Place::at(VertexId{vertex}));
  Effort effort;
  for (const char* algorithm : {"hierarchy", "auto"})
    best_pois(*poi_index->layer(), party.group, 1, unreachable, algorithm, effort);
  EXPECT_STREQ(effort.algorithm, "hierarchy");
}

TEST(Groups, HearACancel) {
  World world = high_street(50);
  world.pois.push_back({PoiId{1}, Place::at(VertexId{25})});
  const auto poi_index = world.poi_index();
  Party party;
  for (const int64_t vertex : {0, 50}) party.add(poi_index->network(), Place::at(VertexId{vertex}));
  static const volatile std::sig_atomic_t raised = 1;
  static int polls_left = 0;
  for (const GroupAlgorithm& algorithm : group_algorithms) {
    const Answer before = ask(*poi_index->layer(), party.group, algorithm.name);
    polls_left = 5;
    stop::must_stop = [] { return --polls_left < 0; };
    stop::flag = &raised;
    EXPECT_THROW(ask(*poi_index->layer(), party.group, algorithm.name), stop::Stopped);
    stop::flag = &stop::never;
    EXPECT_EQ(ask(*poi_index->layer(), party.group, algorithm.name), before);
  }
}

}  // namespace
}  // namespace roadknn::test
