#include "core/routes/route.h"

#include <cmath>
#include <optional>

#include "core/routes/lengths.h"

namespace roadknn {
namespace {

// The leg from a position to one of its departures(); nothing if the seed is not one of them.
std::optional<Leg> leg_to(const Network& network, const Position& position, Direction direction,
                          Seed wanted) {
  std::optional<Leg> found;
  each_departure(network, position, direction, [&](Seed seed, Leg leg) {
    if (!found && seed.node == wanted.node && seed.cost == wanted.cost) found = leg;
  });
  return found;
}

// In the order of the search.
std::vector<Leg> legs_of(const Network& network, Direction direction, const Position& origin,
                         std::span<const Position> entrances, const Path& path) {
  std::vector<Leg> legs{leg_to(network, origin, direction, path.departure).value()};
  for (const Hop& hop : path.hops) {
    const double from = is_forward(hop.dart) ? 0 : 1;
    legs.push_back({edge_of(hop.dart), from, 1 - from});
  }
  for (const Position& entrance : entrances)
    if (const auto back = leg_to(network, entrance, reverse(direction), path.arrival)) {
      legs.push_back({back->edge, back->to, back->from});
      break;
    }
  return legs;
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
  const std::span<const double> fractions = topology.fractions(leg.edge);
  for (size_t i = 0; i < fractions.size(); ++i) {
    const size_t point = leg.from < leg.to ? i : fractions.size() - 1 - i;
    const double fraction = fractions[point];
    if (fraction > std::min(leg.from, leg.to) && fraction < std::max(leg.from, leg.to))
      add_point(line, topology.lines[leg.edge][point]);
  }
  add_spot(topology, leg.edge, leg.to, line);
}

}  // namespace

Route::Route(const Network& network, Direction direction, Position from,
             std::span<const Position> entrances, const Path& path)
    : origin(from) {
  DirectTrip direct;
  for (const Position& entrance : entrances)
    if (const DirectTrip trip = along(network, origin, entrance, direction);
        trip.cost < direct.cost)
      direct = trip;
  legs = direct.cost > path.cost ? legs_of(network, direction, origin, entrances, path)
                                 : std::vector{direct.leg};
  std::erase_if(legs, [](const Leg& leg) { return leg.edge == none; });

  if (direction == Direction::inbound) {
    std::ranges::reverse(legs);
    for (Leg& leg : legs) std::swap(leg.from, leg.to);
  }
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

double Route::metres(const Topology& topology) const {
  double sum = 0;
  for (const Leg& leg : legs) sum += std::abs(leg.to - leg.from) * edge_metres(topology, leg.edge);
  return sum;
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
