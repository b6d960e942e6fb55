// Costs that are lengths on the map, where the map's unit is not the same all over the ground.
#include "core/check/check.h"

namespace roadknn {
namespace {

constexpr Problem in_degrees{
    "error", "costs in degrees",
    "A degree of longitude shrinks away from the equator, so these costs misrank. Register the "
    "network with cost => 'length_m' for metres or cost => 'cost_s' for seconds, which tables from "
    "osm2pgrouting have; or with cost => '' to have the lines measured."};
constexpr Problem in_mercator_units{
    "warning", "costs in Mercator units",
    "Away from the equator these are longer than metres on the ground. Register the network with "
    "cost => '' to have the lines measured."};
constexpr Problem without_srid{
    "warning", "lines that look like longitude and latitude but have no SRID",
    "Lengths and snapping take degrees for a flat unit. If that is what they are, set the SRID to "
    "4326 with UpdateGeometrySRID."};
constexpr Problem without_line{"info", "edges without a line",
                               "Their geometry is NULL or empty, so no point can snap to them."};

struct Measure {
  Cost cost = 0;      // the cheaper way
  double length = 0;  // in the coordinates' own unit
  const Point* start = nullptr;
};

Measure measure(const Network& network, Row row) {
  const Topology& topology = network.topology();
  Measure total;
  for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge) {
    const EdgeCost cost = network.costs().edges[edge];
    total.cost += std::min(cost.forward, cost.backward);
    const std::span<const Point> line = topology.lines[edge];
    if (!line.empty()) total.start = line.data();
    for (size_t i = 1; i < line.size(); ++i)
      total.length += std::hypot(line[i].x - line[i - 1].x, line[i].y - line[i - 1].y);
  }
  return total;
}

}  // namespace

Findings check_costs(const Network& network) {
  const Topology& topology = network.topology();
  const Frame& frame = topology.layout.frame;
  if (!topology.layout.has_geometry) return {};

  Finding bare(without_line);
  Finding on_map(frame.kind == Frame::Kind::mercator ? in_mercator_units : in_degrees);
  Finding unlabelled(without_srid);
  size_t measured = 0;
  for (Row row = 0; row < topology.row_count(); ++row) {
    stop::poll();
    const auto [cost, length, start] = measure(network, row);
    if (start == nullptr) bare.add_row(topology, row);
    if (start == nullptr || length == 0 || cost == unreachable) continue;
    ++measured;

    constexpr double long_street = 0.02;  // degrees
    if (frame.kind == Frame::Kind::unknown && length < long_street && std::abs(start->x) <= 360 &&
        std::abs(start->y) <= 90)
      unlabelled.add_row(topology, row);
    if (std::abs(cost - length) < 0.002 * length &&
        (frame.kind == Frame::Kind::geographic ||
         (frame.kind == Frame::Kind::mercator && frame.scale_at(*start).x < 0.99)))
      on_map.add_row(topology, row);
  }

  // A few such rows are chance.
  Findings findings{bare};
  for (const Finding& finding : {on_map, unlabelled})
    if (2 * finding.count > measured) findings.push_back(finding);
  return findings;
}

}  // namespace roadknn
