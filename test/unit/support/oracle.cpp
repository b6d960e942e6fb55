#include "test/unit/support/oracle.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <set>

#include "test/unit/support/rules_oracle.h"

namespace roadknn::test {
namespace {

using Digraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                          boost::property<boost::edge_weight_t, Cost>>;

class CutGraph {
 public:
  CutGraph(const World& world, const std::vector<Place>& cuts, Direction direction) {
    std::map<int64_t, std::set<double>> fractions;
    for (const Place& place : cuts)
      if (place.kind == Place::Kind::edge) fractions[place.id].insert(place.point.x);

    for (const Road& road : world.roads) {
      roads_[road.id] = road;
      std::set<double>& stops = fractions[road.id];
      stops.insert({0, 1});
      for (auto to = std::next(stops.begin()); to != stops.end(); ++to) {
        const double from = *std::prev(to);
        size_t a = node(Place::on(EdgeId{road.id}, from));
        size_t b = node(Place::on(EdgeId{road.id}, *to));
        if (direction == Direction::inbound) std::swap(a, b);
        if (road.cost != unreachable) add_edge(a, b, road.cost * (*to - from), graph_);
        if (road.reverse_cost != unreachable)
          add_edge(b, a, road.reverse_cost * (*to - from), graph_);
      }
    }
  }

  size_t node(const Place& place) {
    std::pair<int64_t, double> key{place.id, -1};  // a vertex
    if (place.kind == Place::Kind::edge) {
      const Road& road = roads_.at(place.id);
      key.second = place.point.x;
      if (place.point.x == 0) key = {road.source, -1};
      if (place.point.x == 1) key = {road.target, -1};
    }
    const auto [entry, is_new] = nodes_.try_emplace(key, nodes_.size());
    if (is_new) add_vertex(graph_);
    return entry->second;
  }

  std::vector<Cost> costs_from(size_t start) const {
    std::vector<Cost> costs(nodes_.size());
    std::vector<boost::default_color_type> colours(nodes_.size());
    const auto index = get(boost::vertex_index, graph_);
    boost::dijkstra_shortest_paths(graph_, start, boost::dummy_property_map(), costs.data(),
                                   get(boost::edge_weight, graph_), index, std::less<>(),
                                   std::plus<>(), unreachable, 0.0,
                                   boost::default_dijkstra_visitor(), colours.data());
    return costs;
  }

 private:
  Digraph graph_;
  std::map<int64_t, Road> roads_;
  std::map<std::pair<int64_t, double>, size_t> nodes_;
};

}  // namespace

std::vector<std::vector<Cost>> true_costs(const World& world, const std::vector<Place>& origins,
                                          const std::vector<Place>& targets, Direction direction) {
  if (world.has_rules) return legal_costs(world, origins, targets, direction);
  std::vector<Place> cuts = origins;
  cuts.insert(cuts.end(), targets.begin(), targets.end());
  CutGraph graph(world, cuts, direction);

  std::vector<std::vector<Cost>> table;
  for (const Place& origin : origins) {
    const std::vector<Cost> costs = graph.costs_from(graph.node(origin));
    table.emplace_back();
    for (const Place& target : targets) table.back().push_back(costs.at(graph.node(target)));
  }
  return table;
}

Rows true_neighbours(const World& world, const Place& origin, Direction direction) {
  std::vector<Place> places;
  places.reserve(world.pois.size());
  for (const PoiRow& poi : world.pois) places.push_back(poi.place);
  const std::vector<Cost> costs = true_costs(world, {origin}, places, direction)[0];

  std::set<std::pair<Cost, int64_t>> entrances;
  for (size_t i = 0; i < costs.size(); ++i)
    if (costs[i] != unreachable)
      entrances.emplace(costs[i], static_cast<int64_t>(world.pois[i].id));
  Rows rows;
  std::set<int64_t> seen;
  for (const auto& [cost, id] : entrances)
    if (seen.insert(id).second) rows.emplace_back(id, cost);
  return rows;
}

}  // namespace roadknn::test
