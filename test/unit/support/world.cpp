#include "test/unit/support/world.h"

#include <cmath>

namespace roadknn::test {

EdgeRows World::edge_rows() const {
  EdgeRows rows;
  rows.layout.has_geometry = !points.empty();
  rows.layout.u_turn_cost = u_turn_cost;
  rows.layout.driving_side = driving_side;
  for (size_t i = 0; i < roads.size(); ++i) {
    const Road& road = roads[i];
    Shape line;
    if (!points.empty()) {
      const Point a = points.at(road.source);
      const Point b = points.at(road.target);
      const auto twin = road.twin ? std::ranges::find(roads, *road.twin, &Road::id) : roads.end();
      const auto street = std::min(i, static_cast<size_t>(twin - roads.begin()));
      const Point bend{(a.x + b.x) / 2, (a.y + b.y) / 2 + 1e-3 * static_cast<double>(street + 1)};
      line = {Shape::Kind::lines, 0, {a, bend, b}, {}, {3}};
    }
    rows.add({EdgeId{road.id},
              VertexId{road.source},
              VertexId{road.target},
              {road.cost, road.reverse_cost},
              true,
              road.local_only},
             line);
  }
  rows.finish();
  return rows;
}

std::shared_ptr<Network> World::network(const Owner& owner) const {
  const auto edges = Network::build(edge_rows(), owner);
  return turns.empty() ? edges : Network::with_turns(*edges, TurnTable::build(turns, owner));
}

std::shared_ptr<PoiIndex> World::poi_index(const Owner& owner) const {
  return std::make_shared<PoiIndex>(network(owner),
                                    std::make_shared<PoiVersion>(PoiSet::build(pois, owner)));
}

std::ostream& operator<<(std::ostream& out, const World& world) {
  for (const Road& road : world.roads)
    out << "edge " << road.id << ": " << road.source << " to " << road.target << ", " << road.cost
        << " and " << road.reverse_cost << (road.local_only ? ", local" : "")
        << (road.twin ? ", twin" : "") << "\n";
  for (const TurnRow& turn : world.turns)
    out << describe_turn(turn.path) << (turn.via_vertex ? " with a via" : "") << ": " << turn.cost
        << "\n";
  out << "U-turns cost " << world.u_turn_cost << "\n";
  for (const PoiRow& poi : world.pois) {
    out << "poi " << static_cast<int64_t>(poi.id);
    if (poi.place.kind == Place::Kind::vertex)
      out << " at vertex " << poi.place.id << "\n";
    else
      out << " on edge " << poi.place.id << " at " << poi.place.point.x << "\n";
  }
  return out;
}

int64_t pick(Random& random, int64_t low, int64_t high) {
  return low + static_cast<int64_t>(random() % static_cast<uint64_t>(high - low + 1));
}

World random_world(Random& random, int size) {
  const auto chance = [&](int64_t percent) { return pick(random, 0, 99) < percent; };
  const auto one_of = [&](std::vector<int64_t> values) { return values[random() % values.size()]; };
  const auto side = static_cast<int64_t>(std::sqrt(size)) + 1;
  const int64_t id_step = one_of({1, -1, 1'000'000'007});
  const int64_t kept = one_of({60, 85, 100});
  const int64_t one_way = one_of({0, 0, 20, 60});
  const int64_t odd = one_of({0, 0, 10});  // zero costs, loops and long edges
  const int64_t detour = one_of({0, 1, 3, 40});
  const int64_t jitter = one_of({0, 3});

  World world;
  for (int64_t i = 0; i < side * side; ++i) {
    const int64_t x = 8 * (i % side) + pick(random, -jitter, jitter);
    const int64_t y = 8 * (i / side) + pick(random, -jitter, jitter);
    world.points[i * id_step] = {static_cast<double>(x), static_cast<double>(y)};
  }

  const auto add_road = [&](int64_t from, int64_t to) {
    if (chance(50)) std::swap(from, to);
    const Point a = world.points[from * id_step];
    const Point b = world.points[to * id_step];
    const auto price = [&] {
      const double straight = std::ceil(std::hypot(a.x - b.x, a.y - b.y));
      return chance(odd) ? 0 : straight + static_cast<double>(pick(random, 0, detour));
    };
    Road road{static_cast<int64_t>(world.roads.size()) * id_step, from * id_step, to * id_step,
              price(), 0};
    road.reverse_cost = one_way == 0 ? road.cost : price();
    if (chance(one_way)) road.reverse_cost = unreachable;
    if (chance(one_way / 6)) road.cost = unreachable;
    world.roads.push_back(road);
  };
  add_road(0, std::min<int64_t>(1, side * side - 1));
  for (int64_t i = 0; i < side * side; ++i) {
    if (i % side + 1 < side && chance(kept)) add_road(i, i + 1);
    if (i + side < side * side && chance(kept)) add_road(i, i + side);
    if (chance(odd)) add_road(i, chance(30) ? i : pick(random, 0, side * side - 1));
  }

  const int64_t poi_count = pick(random, 0, one_of({3, 25, side * side}));
  for (int64_t i = 0; i < poi_count; ++i)
    world.pois.push_back(
        {PoiId{pick(random, 0, 3 * poi_count) * id_step}, random_place(random, world)});
  return world;
}

namespace {

Place plain_place(Random& random, const World& world) {
  const Road& road = world.roads[random() % world.roads.size()];
  if (random() % 3 == 0) return Place::at(VertexId{random() % 2 == 0 ? road.source : road.target});
  return Place::on(EdgeId{road.id}, static_cast<double>(pick(random, 0, 8)) / 8);
}

Place with_side_and_delay(Random& random, Place place) {
  place.side = static_cast<Side>(random() % 3);
  place.delay = random() % 3 == 0 ? static_cast<double>(pick(random, 1, 20)) : 0;
  return place;
}

// Follows roads at random, open or not, and now and then turns back.
TurnRow random_turn(Random& random, const World& world) {
  const Road* road = &world.roads[random() % world.roads.size()];
  int64_t at = random() % 2 == 0 ? road->source : road->target;
  TurnRow turn{{EdgeId{road->id}}, {}, unreachable};
  if (random() % 3 == 0) turn.via_vertex = VertexId{at};
  if (random() % 2 == 0) turn.cost = static_cast<double>(pick(random, 0, 30));
  for (int64_t more = random() % 2 == 0 ? 1 : pick(random, 2, 4); more > 0; --more) {
    std::vector<const Road*> onward;
    for (const Road& next : world.roads)
      if (next.source == at || next.target == at)
        onward.insert(onward.end(), &next == road ? 1 : 3, &next);
    road = onward[random() % onward.size()];
    at = road->source == at ? road->target : road->source;
    turn.path.push_back(EdgeId{road->id});
  }
  return turn;
}

}  // namespace

void add_random_rules(Random& random, World& world) {
  const auto chance = [&](int64_t percent) { return pick(random, 0, 99) < percent; };
  const auto one_of = [&](std::vector<double> values) { return values[random() % values.size()]; };
  world.has_rules = true;
  world.u_turn_cost = one_of({0, 5, unreachable, unreachable});
  world.driving_side = static_cast<Side>(random() % 3);

  const auto twins = static_cast<int64_t>(one_of({0, 30}));
  for (size_t i = 1, count = world.roads.size(); i < count; ++i) {
    if (!chance(twins)) continue;
    const Road road = world.roads[i];
    const auto price = [&] { return static_cast<double>(pick(random, 8, 30)); };
    world.roads[i].twin = 1'000'000 + static_cast<int64_t>(i);
    world.roads.push_back({*world.roads[i].twin, road.target, road.source, price(),
                           chance(50) ? price() : unreachable, false, road.id});
  }
  const auto local = static_cast<int64_t>(one_of({0, 0, 15, 50}));
  for (Road& road : world.roads) road.local_only = chance(local);
  const auto per_road = one_of({0, 0.3, 2});
  while (static_cast<double>(world.turns.size()) <
         per_road * static_cast<double>(world.roads.size()))
    world.turns.push_back(random_turn(random, world));
  if (chance(20))
    world.turns.push_back({{EdgeId{world.roads[0].id}, EdgeId{-77'777}}, {}, unreachable});
  for (PoiRow& poi : world.pois) poi.place = random_place(random, world);
}

Place random_place(Random& random, const World& world) {
  const Place place = plain_place(random, world);
  return world.has_rules ? with_side_and_delay(random, place) : place;
}

Position locate(Network& network, const Place& place) {
  return Locator(network).locate(place).value();
}

}  // namespace roadknn::test
