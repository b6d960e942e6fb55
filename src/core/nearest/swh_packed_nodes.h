// What SWH needs of a node, in 16 bytes: its coordinates in single precision, measured from the
// middle of the network, and where its arcs start in the Graph.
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

  // Coordinates are clamped to this, so that their squares are finite. Clamping only brings nodes
  // closer together, so the bounds still hold.
  static constexpr double extent = 1e18;

  Array<PackedNode> of_node;  // and one more, where the last arcs end
  Point3 middle{};

  PackedNode at(const Point3& spot, uint32_t first_arc = 0) const;

  auto fields() { return std::tie(of_node, middle); }
};

}  // namespace roadknn
