#include "core/aggregate/sites.h"

#include <utility>

#include "core/base/sort.h"

namespace roadknn {
namespace {

class SiteList {
 public:
  explicit SiteList(const Topology& topology) : topology_(topology) {}

  void add(Edge edge, std::span<const Position> positions) {
    for (const Position& position : positions) {
      if (position.inside_edge()) {
        add_corner(topology_.links[position.edge].tail);
        add_corner(topology_.links[position.edge].head);
      } else {
        add_corner(position.vertex);
      }
    }
    edges_.push_back(edge);
    first_.push_back(static_cast<uint32_t>(corners_.size()));
  }

  Sites finish(Lists<Sites::PoiAt> pois) {
    return {std::move(edges_),
            std::move(pois),
            {std::move(first_), std::move(corners_)},
            {at_, topology_.vertex_count()}};
  }

 private:
  void add_corner(Vertex vertex) {
    corners_.push_back(vertex);
    at_.push_back({vertex, static_cast<Site>(edges_.size())});
  }

  const Topology& topology_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> first_{0};
  std::vector<Vertex> corners_;
  std::vector<Sites::Corner> at_;
};

}  // namespace

Sites Sites::of(PoiLayer& layer) {
  const Placement& placement = layer.get<Placement>();
  SiteList list(layer.network().topology());
  std::vector<uint32_t> first;
  std::vector<PoiAt> stops;
  const auto add = [&](bool starts_site, Edge edge, PoiAt poi) {
    stop::poll();
    if (starts_site) {
      first.push_back(static_cast<uint32_t>(stops.size()));
      list.add(edge, placement.of_poi[poi.poi]);
    }
    stops.push_back(poi);
  };

  Edge last_edge = none;
  for (const auto& [edge, poi, fraction] : placement.on_edge.all())
    if (placement.of_poi[poi].size() == 1)
      add(std::exchange(last_edge, edge) != edge, edge, {poi, fraction});

  std::vector<std::pair<Vertex, Poi>> at_vertices;
  for (Poi poi = 0; poi < placement.of_poi.size(); ++poi) {
    const std::span<const Position> entrances = placement.of_poi[poi];
    if (entrances.size() > 1) add(true, none, {poi, 0});
    if (entrances.size() == 1 && !entrances[0].inside_edge())
      at_vertices.emplace_back(entrances[0].vertex, poi);
  }
  sort_long(at_vertices, std::less());
  Vertex last_vertex = none;
  for (const auto& [vertex, poi] : at_vertices)
    add(std::exchange(last_vertex, vertex) != vertex, none, {poi, 0});

  first.push_back(static_cast<uint32_t>(stops.size()));
  return list.finish({std::move(first), std::move(stops)});
}

Sites Sites::of(Network& network) {
  const Topology& topology = network.topology();
  SiteList list(topology);
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    stop::poll();
    const Position middle = Position::on(topology, edge, 0.5);
    if (middle.edge == edge) list.add(edge, {&middle, 1});  // of two twins, the first
  }
  return list.finish({});
}

}  // namespace roadknn
