// What SWH needs of a node, in a quarter of a cache line: its spot in single precision, measured
// from the middle of the network, and where its arcs start in the Graph.
#pragma once

#include "core/search/straight_line.h"

namespace roadknn {

struct PackedNode {
  float x, y, z;
  uint32_t first_arc;
};

struct PackedNodes {
  static constexpr PartInfo info{"waypoints", Dependency::costs, true};
  static PackedNodes build(Network& network, Direction direction);

  // No coordinate is farther out, so squares are finite. Clamping only brings spots closer
  // together.
  static constexpr double extent = 1e18;

  Array<PackedNode> of_node;  // and one more, where the last arcs end
  Point3 middle{};

  PackedNode at(const Point3& spot, uint32_t first_arc = 0) const;

  auto fields() { return std::tie(of_node, middle); }
};

}  // namespace roadknn
