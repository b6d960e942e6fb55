#include "core/routes/route.h"

#include <cmath>

namespace roadknn {
namespace {

// The way from a position inside an edge to one of its departures().
Leg leg_to(const Network& network, Position position, Direction direction, End end) {
  const bool to_head =
      end.vertex == network.topology().links[position.edge].head &&
      end.cost == (1 - position.fraction) * street_cost(network, position.edge, direction).forward;
  return {position.edge, position.fraction, to_head ? 1.0 : 0.0};
}

std::vector<Leg> legs_of(const Network& network, Direction direction, Position origin,
                         std::span<const Position> entrances, const Path& path) {
  std::vector<Leg> legs;
  if (origin.inside_edge()) legs.push_back(leg_to(network, origin, direction, path.departure));
  for (const Hop& hop : path.hops) {
    const double from = network.topology().links[hop.edge].tail == hop.from ? 0 : 1;
    legs.push_back({hop.edge, from, 1 - from});
  }
  const Position entrance = *std::ranges::find_if(entrances, [&](Position each) {
    return std::ranges::any_of(arrivals(network, each, direction), [&](End end) {
      return end.vertex == path.arrival.vertex && end.cost == path.arrival.cost;
    });
  });
  if (entrance.inside_edge()) {
    const Leg back = leg_to(network, entrance, reverse(direction), path.arrival);
    legs.push_back({back.edge, back.to, back.from});
  }
  return legs;
}

// A position names one of two twins, whichever of them is open or cheaper.
void take_cheaper_twin(const Network& network, Leg& leg) {
  const Edge twin = network.topology().twin(leg.edge);
  if (twin == none) return;
  const EdgeCost own = network.costs().edges[leg.edge];
  const EdgeCost other = network.costs().edges[twin];
  if (leg.from < leg.to ? other.backward < own.forward : other.forward < own.backward)
    leg = {twin, 1 - leg.from, 1 - leg.to};
}

void add_point(std::vector<Point>& line, Point point) {
  if (!std::isnan(point.x) && (line.empty() || line.back() != point)) line.push_back(point);
}

void add_spot(const Topology& topology, Edge edge, double fraction, std::vector<Point>& line) {
  const auto [tail, head] = topology.links[edge];
  if (!topology.lines[edge].empty()) return add_point(line, topology.point_at(edge, fraction));
  const Point a = topology.vertex_points[tail];
  const Point b = topology.vertex_points[head];
  if (fraction == 0 || fraction == 1) return add_point(line, fraction == 0 ? a : b);
  add_point(line, {std::lerp(a.x, b.x, fraction), std::lerp(a.y, b.y, fraction)});
}

void add_leg(const Topology& topology, const Leg& leg, std::vector<Point>& line) {
  add_spot(topology, leg.edge, leg.from, line);
  const uint32_t first = topology.lines.first[leg.edge];
  const uint32_t last = topology.lines.first[leg.edge + 1];
  for (uint32_t i = first; i < last; ++i) {
    const uint32_t point = leg.from < leg.to ? i : last - 1 - (i - first);
    const double fraction = topology.point_fractions[point];
    if (fraction > std::min(leg.from, leg.to) && fraction < std::max(leg.from, leg.to))
      add_point(line, topology.lines.items[point]);
  }
  add_spot(topology, leg.edge, leg.to, line);
}

}  // namespace

Route::Route(const Network& network, Direction direction, Position from,
             std::span<const Position> entrances, const Path& path)
    : origin(from) {
  const auto within = [&](Position to) { return along(network, origin, to, direction); };
  const Position closest = std::ranges::min(entrances, {}, within);
  if (within(closest) > path.cost)
    legs = legs_of(network, direction, origin, entrances, path);
  else if (closest.fraction != origin.fraction)
    legs = {{origin.edge, origin.fraction, closest.fraction}};

  if (direction == Direction::inbound) {
    std::ranges::reverse(legs);
    for (Leg& leg : legs) std::swap(leg.from, leg.to);
  }
  for (Leg& leg : legs) take_cheaper_twin(network, leg);
}

std::vector<EdgeId> Route::edge_ids(const Topology& topology) const {
  std::vector<EdgeId> ids;
  for (size_t i = 0; i < legs.size(); ++i) {
    const Row row = topology.piece(legs[i].edge).row;
    if (i == 0 || topology.piece(legs[i - 1].edge).row != row || legs[i - 1].edge == legs[i].edge)
      ids.push_back(topology.row_ids[row]);
  }
  return ids;
}

std::vector<Point> Route::line(const Topology& topology) const {
  std::vector<Point> points;
  if (topology.vertex_points.empty()) return points;
  for (const Leg& leg : legs) {
    stop::poll();
    add_leg(topology, leg, points);
  }
  if (legs.empty() && origin.inside_edge())
    add_spot(topology, origin.edge, origin.fraction, points);
  if (legs.empty() && !origin.inside_edge())
    add_point(points, topology.vertex_points[origin.vertex]);
  if (points.size() == 1) points.push_back(points.front());
  return points;
}

}  // namespace roadknn
