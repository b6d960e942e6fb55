// A network with a closure, against the network that is built from the remaining rows.
#include "core/closures/closures.h"

#include <gtest/gtest.h>

#include "core/closures/new_turns.h"
#include "core/hierarchy/metric.h"
#include "core/routes/router.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"
#include "test/unit/support/two_way.h"

namespace roadknn::test {
namespace {

std::shared_ptr<Network> build_without(const World& world, uint32_t island_size,
                                       const std::vector<Row>& closed) {
  const EdgeRows all = world.edge_rows();
  EdgeRows rows;
  rows.layout = all.layout;
  rows.layout.island_size = island_size;
  for (Row row = 0; row < all.rows().size(); ++row) {
    if (std::ranges::count(closed, row) > 0) continue;
    const std::span<const Point> line = all.line(all.rows()[row].first_line);
    rows.add(all.rows()[row], {Shape::Kind::lines,
                               0,
                               {line.begin(), line.end()},
                               {},
                               {static_cast<uint32_t>(line.size())}});
  }
  rows.finish();
  const auto edges = Network::build(rows);
  return world.turns.empty() ? edges : Network::with_turns(*edges, TurnTable::build(world.turns));
}

Place any_place(Random& random, const World& world) {
  if (random() % 3 == 0) return random_place(random, world);
  const Point near = world.points.at(world.roads[random() % world.roads.size()].source);
  const auto offset = [&] { return static_cast<double>(pick(random, -40'000, 40'000)) / 9973; };
  return Place::at(Point{near.x + offset(), near.y + offset()});
}

// A few rows anywhere, or all those around one vertex.
std::vector<Row> random_closure(Random& random, const Topology& topology) {
  std::vector<Row> rows;
  for (int64_t count = pick(random, 1, 3); count > 0; --count)
    rows.push_back(static_cast<Row>(random() % topology.row_count()));
  if (random() % 2 == 0) return rows;
  const Point centre = topology.vertex_points[topology.links[rows[0]].tail];
  const auto radius = static_cast<double>(pick(random, 1, 20));
  for (Row row = 0; row < topology.row_count(); ++row)
    if (topology.layout.frame.metres(centre, topology.lines[row].front()) < radius)
      rows.push_back(row);
  return rows;
}

std::map<int64_t, Cost> costs_from(const std::shared_ptr<PoiIndex>& index, const Position& origin,
                                   Direction direction, const char* algorithm) {
  KnnCursor cursor(index, direction, algorithm);
  cursor.start(origin, {});
  const Rows rows = drain(cursor);
  EXPECT_TRUE(std::ranges::is_sorted(rows, {}, &Rows::value_type::second));
  return {rows.begin(), rows.end()};
}

void expect_same_answers(const std::shared_ptr<PoiIndex>& ours,
                         const std::shared_ptr<PoiIndex>& truth, const Place& from,
                         Direction direction, const char* algorithm) {
  const std::optional<Position> origin = Locator(ours->network()).locate(from);
  const std::optional<Position> true_origin = Locator(truth->network()).locate(from);
  ASSERT_EQ(origin.has_value(), true_origin.has_value());
  if (!origin) return;

  auto costs = costs_from(ours, *origin, direction, algorithm);
  const auto true_costs = costs_from(truth, *true_origin, direction, "ine");
  ASSERT_EQ(costs.size(), true_costs.size()) << algorithm;
  Router router(ours->network(), direction);
  router.start(*origin);
  for (const auto& [id, cost] : true_costs) {
    ASSERT_NEAR(costs[id], cost, 1e-9) << algorithm << ", POI " << id;
    if (id % 4 != 0) continue;
    ASSERT_NEAR(router.cost(ours->entrances(PoiId{id})), cost, 1e-9) << router.algorithm();
    for (const Leg& leg : router.route(ours->entrances(PoiId{id})).legs)
      ASSERT_TRUE(ours->network().has_row(leg.edge));
  }
}

void expect_same_islands(Network& ours, Network& truth) {
  for (Row row = 0; row < ours.topology().row_count(); ++row) {
    const Row same = truth.topology().row_ids.find(ours.topology().row_ids[row]);
    ASSERT_EQ(flags::is_set(ours.get<Snappable>().edges.data(), row),
              same != none && flags::is_set(truth.get<Snappable>().edges.data(), same))
        << "row " << row;
  }
}

// Tries some closures in each world, and counts the ways in which they were made.
struct Trials {
  size_t turn = 0, all = 0, local = 0, with_new_turns = 0;

  void operator()(World& world, Random& random) {
    const char* named = algorithms[turn++ % std::size(algorithms)].name;
    make_two_way_for(named, world);
    for (int64_t i = 0; i < 40; ++i) world.pois.push_back({PoiId{i}, any_place(random, world)});
    const auto island_size = static_cast<uint32_t>(pick(random, 1, random() % 2 == 0 ? 12 : 90));
    const auto open = build_without(world, island_size, {});
    if (open->get<Hierarchy>().usable) open->get<Metric>();

    auto pois = std::make_shared<PoiVersion>(PoiSet::build(world.pois));
    if (random() % 2 == 0)
      pois = PoiVersion::patch(pois, std::array{PoiId{3}, PoiId{4}},
                               {{PoiId{3}, any_place(random, world)}}, {});
    const auto open_index = std::make_shared<PoiIndex>(open, pois);

    Closures closures;
    for (int round = 0; round < 3; ++round) {
      const std::vector<Row> rows = random_closure(random, open->topology());
      const auto network = closures.network_without(open, rows);
      const auto ours = closures.poi_index_on(network, open_index);
      const auto truth = std::make_shared<PoiIndex>(build_without(world, island_size, rows),
                                                    pois->private_copy({}));
      ++all;
      local += network->closure()->lost_edges ? 1 : 0;
      const NewTurns* new_turns = network->peek<NewTurns>();
      with_new_turns += new_turns != nullptr && !new_turns->turns.empty() ? 1 : 0;
      expect_same_islands(*network, truth->network());
      for (const char* algorithm : {"auto", "auto", named})
        expect_same_answers(ours, truth, any_place(random, world),
                            static_cast<Direction>(random() % 2), algorithm);
    }
  }
};

TEST(Closures, GiveTheAnswersOfTheRemainingRows) {
  Trials trials;
  with_and_without_rules(120, 300, std::ref(trials));
  EXPECT_GT(trials.local, 100U);
}

TEST(Closures, AllowUTurnsAtTheDeadEndsThatTheyMake) {
  Trials trials;
  for_all_worlds(120, 300, [&](World& world, Random& random) {
    add_random_rules(random, world);
    world.u_turn_cost = unreachable;
    trials(world, random);
  });
  EXPECT_GT(trials.with_new_turns, trials.all / 4);
  EXPECT_GT(trials.local, trials.all / 4);
}

}  // namespace
}  // namespace roadknn::test
