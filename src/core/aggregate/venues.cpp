#include "core/aggregate/venues.h"

#include <utility>

#include "core/base/sort.h"

namespace roadknn {
namespace {

class VenueList {
 public:
  explicit VenueList(const Network& network) : network_(network) {}

  void add(Edge edge, std::span<const Position> positions) {
    stop::poll();
    const auto venue = static_cast<Venue>(edges_.size());
    for (const Position& position : positions) {
      each_possible_seed(network_, position, [&](Node node) {
        entry_nodes_.push_back(node);
        at_.push_back({node, venue});
      });
      each_edge_point(network_, position, [&](const EdgePoint& point) {
        on_edge_.push_back({point.edge, venue});
      });
    }
    edges_.push_back(edge);
    first_.push_back(static_cast<uint32_t>(entry_nodes_.size()));
  }

  Venues finish(Lists<Poi> pois) {
    return {std::move(edges_),
            std::move(pois),
            {std::move(first_), std::move(entry_nodes_)},
            {at_, network_.node_count()},
            {on_edge_, network_.topology().edge_count()}};
  }

 private:
  const Network& network_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> first_{0};
  std::vector<Node> entry_nodes_;
  std::vector<Venues::EntryNode> at_;
  std::vector<Venues::OnEdge> on_edge_;
};

}  // namespace

Venues Venues::of(PoiLayer& layer) {
  const Placement& placement = layer.get<Placement>();
  VenueList list(layer.network());
  std::vector<uint32_t> first;
  std::vector<Poi> pois;
  const auto add = [&](bool starts_venue, Edge edge, Poi poi) {
    stop::poll();
    if (starts_venue) {
      first.push_back(static_cast<uint32_t>(pois.size()));
      list.add(edge, placement.of_poi[poi]);
    }
    pois.push_back(poi);
  };

  Edge last_edge = none;
  for (const Placement::OnEdge& at : placement.on_edge.all())
    if (placement.of_poi[at.poi].size() == 1 && placement.of_poi[at.poi][0].inside_edge())
      add(std::exchange(last_edge, at.edge) != at.edge, at.edge, at.poi);

  // POIs at one vertex share a venue if they cost the same.
  using Key = std::pair<Vertex, Cost>;
  std::vector<std::pair<Key, Poi>> at_vertices;
  for (Poi poi = 0; poi < placement.of_poi.size(); ++poi) {
    const std::span<const Position> entrances = placement.of_poi[poi];
    if (entrances.size() > 1) add(true, none, poi);
    if (entrances.size() == 1 && !entrances[0].inside_edge())
      at_vertices.emplace_back(Key{entrances[0].vertex, entrances[0].access_cost}, poi);
  }
  sort_long(at_vertices, std::less());
  Key last{none, 0};
  for (const auto& [key, poi] : at_vertices) add(std::exchange(last, key) != key, none, poi);

  first.push_back(static_cast<uint32_t>(pois.size()));
  return list.finish({std::move(first), std::move(pois)});
}

Venues Venues::of(Network& network) {
  const Topology& topology = network.topology();
  VenueList list(network);
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const Position middle = Position::on(topology, edge, 0.5);
    if (middle.edge == edge) list.add(edge, {&middle, 1});  // of two twins, the first
  }
  for (Vertex vertex = 0; !network.is_identity() && vertex < topology.vertex_count(); ++vertex) {
    const Position junction = Position::at(vertex);
    list.add(none, {&junction, 1});
  }
  return list.finish({});
}

}  // namespace roadknn
