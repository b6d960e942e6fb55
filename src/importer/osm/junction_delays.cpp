#include "importer/osm/junction_delays.h"

#include <cmath>
#include <numbers>

namespace importer {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;
constexpr double kWidestStraightAngle = 50 * kRadiansPerDegree;

// The direction in which the arc leaves its first node.
double heading_of(const Streets& streets, const NodeTable& nodes, Arc arc) {
  std::span<const NodeIndex> line = nodes[streets.edges[arc.edge()].nodes];
  bool forward = arc.direction() == kForward;
  Location from = nodes.location(forward ? line.front() : line.back());
  Location to = nodes.location(line[forward ? 1 : line.size() - 2]);
  return std::atan2(to.lat() - from.lat(),
                    (to.lon() - from.lon()) * std::cos(from.lat() * kRadiansPerDegree));
}

}  // namespace

void add_junction_delays(const Profile& profile, const NodeTable& nodes, Streets& streets) {
  std::vector<double> headings;
  for (Vertex vertex = 0; vertex < streets.vertex_count(); vertex++) {
    std::span<const Arc> arcs = streets.arcs_from(vertex);
    if (arcs.size() < 3) continue;
    headings.clear();
    for (Arc arc : arcs) headings.push_back(heading_of(streets, nodes, arc));

    for (size_t i = 0; i < arcs.size(); i++) {
      bool straight_on = false, straight_from = false;
      for (size_t j = 0; j < arcs.size(); j++) {
        if (-std::cos(headings[i] - headings[j]) < std::cos(kWidestStraightAngle)) continue;
        straight_on |= streets.open(arcs[j]);
        straight_from |= streets.open(arcs[j].reversed());
      }
      double crossing = arcs.size() > 3 ? profile.delays.crossroads : 0;
      streets.add_delay(arcs[i].reversed(), straight_on ? crossing : profile.delays.turn);
      if (!straight_from) streets.add_delay(arcs[i], profile.delays.turn);
    }
  }
}

}  // namespace importer
