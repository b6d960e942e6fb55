// The two ways in which rows become vertices and edges.
#pragma once

#include "core/streets/topology.h"

namespace roadknn {

// A topology before its vertices are renumbered. The members mean what Topology's do.
struct TopologyDraft {
  std::vector<VertexId> vertex_ids;
  std::vector<Point> vertex_points;
  std::vector<Link> links;
  std::vector<Piece> pieces;
  std::vector<Edge> row_first_edge;
  std::vector<uint32_t> first_point{0};
  std::vector<Point> points;

  std::span<Point> line(Edge edge) {
    return {points.data() + first_point[edge], points.data() + first_point[edge + 1]};
  }

  // Makes the points added since the last call into the next edge's line.
  void end_line() {
    if (points.size() == first_point.back() + 1) points.push_back(points.back());
    first_point.push_back(static_cast<uint32_t>(points.size()));
  }
};

// One edge a row, joined by source and target.
TopologyDraft join_by_ends(const EdgeRows& rows);

// Lines cut, and joined, wherever they share a coordinate.
TopologyDraft join_by_coordinates(const EdgeRows& rows);

}  // namespace roadknn
