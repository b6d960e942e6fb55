#include "importer/osm/streets.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace importer {
namespace {

// Far above any id in OpenStreetMap, and exact as a float8.
constexpr OsmId kFirstBarrierVertexId = 1'000'000'000'000'000;

// On the WGS 84 ellipsoid, by its two radii of curvature at the middle of the segment.
double metres_between(Location a, Location b) {
  constexpr double kEquatorialRadius = 6378137, kEccentricitySquared = 0.00669437999014;
  constexpr double kRadians = std::numbers::pi / 180;
  double latitude = (a.lat() + b.lat()) / 2 * kRadians, sine = std::sin(latitude);
  double w = 1 - kEccentricitySquared * sine * sine;
  double east = std::remainder(b.lon() - a.lon(), 360) * std::cos(latitude);
  double north = (b.lat() - a.lat()) * (1 - kEccentricitySquared) / w;
  return std::sqrt((east * east + north * north) / w) * kRadians * kEquatorialRadius;
}

// A node that costs time or limits access, but that can be passed.
bool is_gate(const NodeUse& use) { return !use.blocks && (use.local || use.is_barrier); }

}  // namespace

class StreetCutter {
 public:
  StreetCutter(const Roads& roads, const NodeTable& nodes, Streets& streets)
      : roads_(roads),
        nodes_(nodes),
        streets_(streets),
        visits_(nodes.size()),
        has_use_(nodes.size()),
        vertex_of_(nodes.size(), kNoVertex) {
    for (const auto& entry : roads.nodes) has_use_[entry.first] = true;
  }

  void cut() {
    find_cuts();
    for (uint32_t way = 0; way < roads_.ways.size(); way++) cut_way(way);
    index_arcs();
    for (const auto& [node, use] : roads_.nodes) {
      if (use.blocks && visits_[node] > 0) streets_.blocking_barriers++;
      if (is_gate(use) && vertex_of_[node] != kNoVertex) apply_gate(vertex_of_[node], use);
    }
  }

 private:
  static constexpr Vertex kNoVertex = UINT32_MAX;
  static constexpr uint8_t kCut = 2;

  const NodeUse* use_of(NodeIndex node) const {
    return has_use_[node] ? &roads_.nodes.at(node) : nullptr;
  }

  // Ways are cut where they end or meet, at barriers, and at the nodes next to a gate.
  void find_cuts() {
    for (const Road& road : roads_.ways) {
      for (NodeRun part : nodes_.drawn_parts(road.nodes)) {
        std::span<const NodeIndex> line = nodes_[part];
        visits_[line.front()] = visits_[line.back()] = kCut;
        for (size_t i = 0; i < line.size(); i++) {
          if (visits_[line[i]] < kCut) visits_[line[i]]++;
          const NodeUse* use = use_of(line[i]);
          if (use == nullptr || !(use->blocks || is_gate(*use))) continue;
          visits_[line[i]] = kCut;
          if (is_gate(*use) && i > 0) visits_[line[i - 1]] = kCut;
          if (is_gate(*use) && i + 1 < line.size()) visits_[line[i + 1]] = kCut;
        }
      }
    }
    for (const Restriction& restriction : roads_.restrictions)
      for (OsmId via : restriction.via_nodes)
        if (auto node = nodes_.find(via); node && visits_[*node] > 0) visits_[*node] = kCut;
  }

  void cut_way(uint32_t way) {
    const Road& road = roads_.ways[way];
    size_t first_edge = streets_.edges.size(), drawn = 0;
    for (NodeRun part : nodes_.drawn_parts(road.nodes)) {
      drawn += part.count;
      for (uint32_t start = 0, at = 1; at < part.count; at++) {
        if (visits_[nodes_[part][at]] < kCut) continue;
        add_edge(way, {part.first + start, at - start + 1});
        start = at;
      }
    }
    if (drawn == 0) streets_.undrawn_ways++;
    if (drawn > 0 && drawn < road.nodes.count) streets_.clipped_ways++;

    std::span<Edge> edges = std::span(streets_.edges).subspan(first_edge);
    double way_metres = 0;
    for (const Edge& edge : edges) way_metres += edge.metres;
    for (Edge& edge : edges)
      for (Direction direction : kDirections)
        edge.seconds[direction] = seconds_along(edge, direction, road.use, way_metres);
  }

  // A loop is cut in two, so that a turn rule can tell its directions apart.
  void add_edge(uint32_t way, NodeRun run) {
    std::span<const NodeIndex> line = nodes_[run];
    if (line.front() == line.back()) {
      uint32_t middle = run.count / 2;
      add_edge(way, {run.first, middle + 1});
      add_edge(way, {run.first + middle, run.count - middle});
      return;
    }
    double metres = 0;
    for (size_t i = 1; i < line.size(); i++)
      metres += metres_between(nodes_.location(line[i - 1]), nodes_.location(line[i]));
    streets_.edges.push_back({way,
                              run,
                              {vertex_at(line.front()), vertex_at(line.back())},
                              roads_.ways[way].use.local,
                              {},
                              metres});
  }

  Vertex vertex_at(NodeIndex node) {
    if (vertex_of_[node] != kNoVertex) return vertex_of_[node];
    auto vertex = static_cast<Vertex>(streets_.vertex_count());
    const NodeUse* use = use_of(node);
    bool blocks = use != nullptr && use->blocks;
    streets_.vertex_ids.push_back(blocks ? next_barrier_id_++ : nodes_.id(node));
    if (!blocks) vertex_of_[node] = vertex;
    return vertex;
  }

  // The wait at a traffic signal belongs to the edge that leads up to it.
  double seconds_along(const Edge& edge, Direction direction, const WayUse& way,
                       double way_metres) const {
    if (way.kmh[direction] == 0) return Edge::kClosed;
    double seconds = way.duration > 0 && way_metres > 0 ? way.duration * edge.metres / way_metres
                                                        : edge.metres * 3.6 / way.kmh[direction];
    for (NodeIndex node : nodes_[edge.nodes].subspan(direction == kForward, edge.nodes.count - 1))
      if (const NodeUse* use = use_of(node); use != nullptr && !use->blocks && !is_gate(*use))
        seconds += use->delay[direction];
    return seconds;
  }

  void index_arcs() {
    std::vector<uint32_t>& first = streets_.first_arc_;
    first.assign(streets_.vertex_count() + 1, 0);
    for (const Edge& edge : streets_.edges)
      for (Vertex vertex : edge.tail) first[vertex]++;
    std::partial_sum(first.begin(), first.end(), first.begin());
    streets_.arcs_.resize(first.back());
    for (uint32_t arc = first.back(); arc-- > 0;)
      streets_.arcs_[--first[streets_.tail({arc})]] = {arc};
  }

  // Whoever passes a gate travels two of the segments that meet there, so all of them but one take
  // on its delay and its access. The one that is spared is a public one, and the longest.
  void apply_gate(Vertex vertex, const NodeUse& use) {
    std::span<const Arc> arcs = streets_.arcs_from(vertex);
    Arc spared = std::ranges::max(arcs, {}, [&](Arc arc) {
      const Edge& edge = streets_.edges[arc.edge()];
      return std::pair(!roads_.ways[edge.way].use.local[arc.direction()], edge.metres);
    });
    for (Arc arc : arcs) {
      if (arc == spared) continue;
      streets_.add_delay(arc, use.delay[kForward]);
      streets_.add_delay(arc.reversed(), use.delay[kForward]);
      if (use.local) streets_.edges[arc.edge()].local = {true, true};
    }
  }

  const Roads& roads_;
  const NodeTable& nodes_;
  Streets& streets_;
  std::vector<uint8_t> visits_;  // how often ways pass each node, up to kCut
  std::vector<bool> has_use_;
  std::vector<Vertex> vertex_of_;
  OsmId next_barrier_id_ = kFirstBarrierVertexId;
};

Streets::Streets(const Roads& roads, const NodeTable& nodes) {
  StreetCutter(roads, nodes, *this).cut();
}

}  // namespace importer
