// Finds the edges at a vertex or in an area, whether they are open or not. Of two twins it has only
// the one with the lower index.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

struct Extent {
  Point low{unreachable, unreachable}, high{-unreachable, -unreachable};

  void include(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }

  // `other` is moved along x by `shift`.
  bool meets(const Extent& other, double shift) const {
    return low.x <= other.high.x + shift && other.low.x + shift <= high.x &&
           low.y <= other.high.y && other.low.y <= high.y;
  }
};

struct StreetIndex {
  static constexpr PartInfo info{"street_index", Dependency::topology};
  static StreetIndex build(Network& network, Direction);

  // Vertices are numbered depth first, so this many in a row usually lie close together.
  static constexpr Vertex group_size = 64;

  Lists<Edge> at_vertex;
  Array<Extent> extents;  // by group of vertices: of the edges whose tails they are

  // Calls visit(edge) for all the edges that meet the area, and for some others near it.
  template <class Visit>
  void each_edge_near(const Topology& topology, const Extent& area, Visit visit) const {
    const double period = topology.layout.frame.period();
    for (Vertex group = 0; group < extents.size(); ++group) {
      stop::poll();
      const Extent& extent = extents[group];
      if (!extent.meets(area, 0) && !extent.meets(area, period) && !extent.meets(area, -period))
        continue;
      const size_t end = std::min<size_t>(size_t{group + 1} * group_size, at_vertex.size());
      for (Vertex vertex = group * group_size; vertex < end; ++vertex)
        for (const Edge edge : at_vertex[vertex])
          if (topology.links[edge].tail == vertex) visit(edge);
    }
  }

  auto fields() { return std::tie(at_vertex, extents); }
};

}  // namespace roadknn
