#pragma once

#include "importer/osm/extract.h"

namespace importer {

using Vertex = uint32_t;

// An edge in one direction: twice the edge's index, plus the Direction.
struct Arc {
  uint32_t number;

  uint32_t edge() const { return number / 2; }
  Direction direction() const { return static_cast<Direction>(number % 2); }
  Arc reversed() const { return {number ^ 1}; }
  auto operator<=>(const Arc&) const = default;
};

// A stretch of one way between two vertices. Its arrays are indexed by Direction.
struct Edge {
  static constexpr double kClosed = -1;

  uint32_t way;  // in Roads::ways
  NodeRun nodes;
  std::array<Vertex, 2> tail;  // where each direction starts
  std::array<bool, 2> local;
  std::array<double, 2> seconds;
  double metres;

  bool open(Direction direction) const { return seconds[direction] >= 0; }
};

// One profile's graph: its ways, cut at junctions and barriers. No edge is a loop.
//
// A vertex has the id of its node. At a barrier that blocks, each edge ends at a vertex of its own
// instead, so the barrier holds for any program that reads the table.
class Streets {
 public:
  Streets(const Roads& roads, const NodeTable& nodes);

  size_t vertex_count() const { return vertex_ids.size(); }
  Vertex tail(Arc arc) const { return edges[arc.edge()].tail[arc.direction()]; }
  Vertex head(Arc arc) const { return tail(arc.reversed()); }
  bool open(Arc arc) const { return edges[arc.edge()].open(arc.direction()); }
  bool local(Arc arc) const { return edges[arc.edge()].local[arc.direction()]; }

  void add_delay(Arc arc, double seconds) {
    if (open(arc)) edges[arc.edge()].seconds[arc.direction()] += seconds;
  }

  // The arcs that start at the vertex, closed ones too.
  std::span<const Arc> arcs_from(Vertex vertex) const {
    return {arcs_.data() + first_arc_[vertex], arcs_.data() + first_arc_[vertex + 1]};
  }

  std::vector<Edge> edges;  // way by way, and along each way
  std::vector<OsmId> vertex_ids;
  size_t blocking_barriers = 0, clipped_ways = 0, undrawn_ways = 0;

 private:
  friend class StreetCutter;

  std::vector<uint32_t> first_arc_;
  std::vector<Arc> arcs_;
};

}  // namespace importer
