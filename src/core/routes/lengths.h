// Lengths on the ground, in metres.
#pragma once

#include <cmath>

#include "core/base/error.h"
#include "core/streets/topology.h"

namespace roadknn {

// Refuses a network that has no lines to measure.
inline void require_lengths(const Topology& topology) {
  if (!topology.layout.has_geometry && topology.edge_count() > 0)
    throw Error(Fault::cannot_run,
                "the network has no geometry column, so its routes have no length",
                "Add a line to each edge.");
}

// An edge without a line runs straight between its ends. NaN if one of those has no point either.
inline double edge_metres(const Topology& topology, Edge edge) {
  const Frame& frame = topology.layout.frame;
  const std::span<const Point> line = topology.lines[edge];
  if (line.empty()) {
    const Point tail = topology.vertex_points[topology.links[edge].tail];
    const Point head = topology.vertex_points[topology.links[edge].head];
    return std::isnan(tail.x + head.x) ? NAN : frame.metres(tail, head);
  }
  return topology.metres(edge);
}

}  // namespace roadknn
