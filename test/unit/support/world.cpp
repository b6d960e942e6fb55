#include "test/unit/support/world.h"

#include <cmath>

namespace roadknn::test {

EdgeRows World::edge_rows() const {
  EdgeRows rows;
  rows.layout.has_geometry = !points.empty();
  for (size_t i = 0; i < roads.size(); ++i) {
    const Road& road = roads[i];
    Shape line;
    if (!points.empty()) {
      const Point a = points.at(road.source);
      const Point b = points.at(road.target);
      const Point bend{(a.x + b.x) / 2, (a.y + b.y) / 2 + 1e-3 * static_cast<double>(i + 1)};
      line = {Shape::Kind::lines, 0, {a, bend, b}, {3}};
    }
    rows.add({EdgeId{road.id},
              VertexId{road.source},
              VertexId{road.target},
              {road.cost, road.reverse_cost}},
             line);
  }
  rows.finish();
  return rows;
}

std::shared_ptr<Network> World::network(const Owner& owner) const {
  return Network::build(edge_rows(), owner);
}

std::shared_ptr<PoiIndex> World::poi_index(const Owner& owner) const {
  return std::make_shared<PoiIndex>(network(owner),
                                    std::make_shared<PoiVersion>(PoiSet::build(pois, owner)));
}

std::ostream& operator<<(std::ostream& out, const World& world) {
  for (const Road& road : world.roads)
    out << "edge " << road.id << ": " << road.source << " to " << road.target << ", " << road.cost
        << " and " << road.reverse_cost << "\n";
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

Place random_place(Random& random, const World& world) {
  const Road& road = world.roads[random() % world.roads.size()];
  if (random() % 3 == 0) return Place::at(VertexId{random() % 2 == 0 ? road.source : road.target});
  return Place::on(EdgeId{road.id}, static_cast<double>(pick(random, 0, 8)) / 8);
}

Position locate(Network& network, const Place& place) {
  return Locator(network).locate(place).value();
}

}  // namespace roadknn::test
