#include "core/isochrones/street_index.h"

#include "core/isochrones/segments.h"

namespace roadknn {

StreetIndex StreetIndex::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const auto each_street = [&](auto visit) {
    for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
      stop::poll();
      if (topology.twin(edge) > edge) visit(edge, topology.links[edge]);
    }
  };

  std::vector<Extent> extents(topology.vertex_count() / group_size + 1);
  each_street([&](Edge edge, Link link) {
    EdgeLine(topology, edge, topology.vertex_points[link.tail]).each_point([&](Point point) {
      extents[link.tail / group_size].include(point);
    });
  });

  const auto ends = [&](auto emit) {
    each_street([&](Edge edge, Link link) {
      emit(link.tail, edge);
      if (link.head != link.tail) emit(link.head, edge);
    });
  };
  return {Lists<Edge>::gather(topology.vertex_count(), ends), std::move(extents)};
}

}  // namespace roadknn
