#include "bench/core/support/workloads.h"

#include <cmath>
#include <set>
#include <sstream>

#include "core/search/dijkstra.h"

namespace roadknn::bench {
namespace {

constexpr size_t origin_count = 100'000;

size_t count_for(const Network& network, double density) {
  const auto vertices = static_cast<double>(network.topology().vertex_count());
  return static_cast<size_t>(std::max(1.0, std::round(density * vertices)));
}

void add_poi(Workload& workload, const Network& network, Vertex vertex) {
  workload.pois.push_back({static_cast<PoiId>(workload.pois.size() + 1),
                           Place::at(network.topology().vertex_ids[vertex])});
}

// At most `count` vertices, by ascending cost from `start`.
std::vector<NodeCost> around(Network& network, Vertex start, size_t count) {
  Counters counters;
  Dijkstra dijkstra(network.get<Graph>(), counters);
  const Seed seed{start, 0};
  std::vector<NodeCost> settled;
  for (dijkstra.start({&seed, 1}); settled.size() < count && dijkstra.frontier() != unreachable;)
    settled.push_back(dijkstra.settle());
  return settled;
}

Vertex middle_of(Network& network) {
  const Topology& topology = network.topology();
  const std::span<const Point> points = topology.vertex_points.slice(0, topology.vertex_count());
  const auto [west, east] = std::ranges::minmax(points, {}, &Point::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &Point::y);
  const Point middle{(west.x + east.x) / 2, (south.y + north.y) / 2};
  const Snap snap = Locator(network).snap(middle, unreachable).value();
  return network.topology().links[snap.edge].tail;
}

}  // namespace

Workload uniform_pois(Network& network, double density) {
  Random random(1);
  return {"uniform", pois_at_vertices(network, count_for(network, density), random),
          origins_at_vertices(network, origin_count, random)};
}

Workload clustered_pois(Network& network, double density) {
  Random random(2);
  Workload workload{"clustered", {}, origins_at_vertices(network, origin_count, random)};
  for (const Position& centre : origins_at_vertices(network, count_for(network, density), random))
    for (const NodeCost& near : around(network, centre.vertex, 5))
      add_poi(workload, network, near.node);
  return workload;
}

Workload remote_pois(Network& network, double density, double share) {
  Random random(3);
  const std::vector<NodeCost> all = around(network, middle_of(network), SIZE_MAX);
  const auto within = [&](double part) {
    const auto beyond = std::ranges::lower_bound(all, part * all.back().cost, {}, &NodeCost::cost);
    return std::max<size_t>(1, static_cast<size_t>(beyond - all.begin()));
  };
  Workload workload{"remote 1/" + std::to_string(std::lround(1 / share)), {}, {}};
  const size_t near = within(1.0 / 32);
  const size_t far = within(share);
  while (workload.origins.size() < origin_count)
    workload.origins.push_back(Position::at(all[random() % near].node));
  while (workload.pois.size() < count_for(network, density))
    add_poi(workload, network, all[far + random() % (all.size() - far)].node);
  return workload;
}

Map piece_of(Map map, size_t count) {
  const auto whole = map.network();
  std::set<VertexId> kept;
  for (const NodeCost& near : around(*whole, middle_of(*whole), count))
    kept.insert(whole->topology().vertex_ids[near.node]);
  std::erase_if(map.streets, [&](const Map::Street& street) {
    return !kept.contains(VertexId{street.source}) || !kept.contains(VertexId{street.target});
  });
  return map;
}

Map california_roads() {
  Map map{"California", {}, {}};
  int64_t id = 0;
  for (const std::string& line : data_lines("california/cal.cnode.gz"))
    if (Point point{}; std::istringstream(line) >> id >> point.x >> point.y)
      map.points.push_back(point);
  // The file's lengths are in degrees, which are shorter from west to east.
  const Frame frame{Frame::Kind::geographic, 4326};
  for (const std::string& line : data_lines("california/cal.cedge.gz"))
    if (int64_t from = 0, to = 0; std::istringstream(line) >> id >> from >> to)
      map.streets.push_back({from, to, frame.metres(map.points.at(from), map.points.at(to))});
  return map;
}

std::map<std::string, std::vector<PoiRow>> california_categories() {
  std::map<std::string, std::vector<PoiRow>> categories;
  for (std::string& line : data_lines("california/california_poi.csv.gz")) {
    std::ranges::replace(line, ',', ' ');
    int64_t id = 0;
    std::string category;
    if (Point point{}; std::istringstream(line) >> id >> category >> point.x >> point.y)
      categories[category].push_back({PoiId{id}, Place::at(point)});
  }
  return categories;
}

}  // namespace roadknn::bench
