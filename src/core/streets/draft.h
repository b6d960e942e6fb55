// The two ways in which rows become vertices and edges.
#pragma once

#include "core/streets/topology.h"

namespace roadknn {

// A topology before its vertices are renumbered. The members mean what Topology's do.
struct TopologyDraft {
  std::vector<VertexId> vertex_ids;
  std::vector<VertexId> stacked_ids;
  std::vector<Point> vertex_points;
  std::vector<Link> links;
  std::vector<Piece> pieces;
  std::vector<Edge> row_first_edge;
  std::vector<uint32_t> first_point{0};
  std::vector<Point> points;
  std::vector<double> heights;

  std::span<Point> line(Edge edge) {
    return {points.data() + first_point[edge], points.data() + first_point[edge + 1]};
  }

  // Makes the points added since the last call into the next edge's line.
  void end_line() {
    if (points.size() == first_point.back() + 1) points.push_back(points.back());
    if (!heights.empty()) heights.resize(points.size(), heights.back());
    first_point.push_back(static_cast<uint32_t>(points.size()));
  }
};

// One edge a row, joined by source and target.
TopologyDraft join_by_ends(const EdgeRows& rows);

// Lines cut, and joined, wherever they share a coordinate.
TopologyDraft join_by_coordinates(const EdgeRows& rows);

// The same bare lines, with each loose end drawn on to what it meets within the layout's tolerance.
EdgeRows close_gaps(const EdgeRows& rows);

inline uint64_t digest(const LinePoint& at) {
  const uint64_t flat = mix(bits(at.point.x), bits(at.point.y));
  if (at.height == 0 && at.level == 0) return flat;
  return mix(mix(flat, bits(at.height)), static_cast<uint32_t>(at.level));
}

// Longitude 180 and -180 are one meridian.
inline LinePoint canonical(const Frame& frame, LinePoint at) {
  at.point = frame.unwrap(at.point, {0, 0});
  if (at.point.x == -frame.period() / 2) at.point.x = -at.point.x;
  return at;
}

}  // namespace roadknn
