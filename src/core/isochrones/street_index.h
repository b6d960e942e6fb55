// Finds the edges at a vertex or in an area, whether they are open or not. Of two twins it has only
// the one with the lower index.
#pragma once

#include "core/graph/network.h"
#include "core/isochrones/extent.h"

namespace roadknn {

struct StreetIndex {
  static constexpr PartInfo info{"street_index", Dependency::topology};
  static StreetIndex build(Network& network, Direction);

  // Vertices are numbered depth first, so this many in a row usually lie close together.
  static constexpr Vertex group_size = 64;

  Lists<Edge> at_vertex;
  Array<Extent> extents;  // by group of vertices: of the edges whose tails they are

  // Calls visit(vertex) for the tails of all the edges that meet an area, and for some others near
  // it. may_meet(extent) must be true for each extent that meets the area.
  template <class MayMeet, class Visit>
  void each_tail_near(const Frame& frame, MayMeet may_meet, Visit visit) const {
    const double period = frame.period();
    for (Vertex group = 0; group < extents.size(); ++group) {
      stop::poll();
      const Extent& extent = extents[group];
      if (!may_meet(extent) &&
          (period == 0 || !(may_meet(extent.moved(period)) || may_meet(extent.moved(-period)))))
        continue;
      const size_t end = std::min<size_t>(size_t{group + 1} * group_size, at_vertex.size());
      for (Vertex vertex = group * group_size; vertex < end; ++vertex) visit(vertex);
    }
  }

  auto fields() { return std::tie(at_vertex, extents); }
};

}  // namespace roadknn
