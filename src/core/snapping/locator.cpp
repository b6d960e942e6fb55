#include "core/snapping/locator.h"

#include <cmath>

#include "core/graph/components.h"

namespace roadknn {

Snappable Snappable::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const Components components(network.get<Graph>());
  const uint32_t largest = components.largest_size();
  const uint32_t island_size = topology.layout.island_size;

  std::vector<flags::Word> edges = flags::all_set(topology.edge_count());
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    const EdgeCost cost = network.costs().edges[edge];
    const uint32_t component = components.of_vertex[topology.links[edge].tail];
    const bool open = cost.forward != unreachable || cost.backward != unreachable;
    const bool mainland = component == components.of_vertex[topology.links[edge].head] &&
                          components.sizes[component] >= island_size;
    const bool allowed = topology.row_snappable[topology.piece(edge).row] != 0;
    flags::set(edges, edge, open && allowed && (mainland || largest < island_size));
  }
  return {std::move(edges), largest};
}

std::optional<Position> Locator::locate(const Place& place) {
  if (place.kind == Place::Kind::nowhere) return {};
  if (place.kind == Place::Kind::point) {
    const std::optional<Snap> spot = snap(place.point);
    if (!spot) return {};
    return Position::on(topology_, spot->edge, spot->fraction);
  }
  if (place.kind == Place::Kind::edge) return on_row(EdgeId{place.id}, place.point.x);

  const Vertex vertex = topology_.vertex_ids.find(VertexId{place.id});
  if (vertex == none || !topology_.layout.has_ends) return {};
  return Position::at(vertex);
}

std::optional<Position> Locator::on_row(EdgeId id, double fraction) const {
  const Row row = topology_.row_ids.find(id);
  if (row == none) return {};
  if (topology_.layout.has_ends) return Position::on(topology_, row, fraction);

  const auto pieces =
      topology_.pieces.slice(topology_.first_edge(row), topology_.first_edge(row + 1));
  if (pieces.empty()) return {};
  const Piece& piece = *std::ranges::lower_bound(pieces, fraction, {}, &Piece::to);
  const double length = piece.to - piece.from;
  return Position::on(topology_, static_cast<Edge>(&piece - topology_.pieces.data()),
                      length > 0 ? (fraction - piece.from) / length : 0);
}

// Distances are compared on the plane that touches the ground at the point.
std::optional<Snap> Locator::snap(Point point, double reach) {
  const Frame& frame = topology_.layout.frame;
  if (!frame.contains(point)) return {};
  if (snappable_ == nullptr) {
    tree_ = &network_.get<SegmentTree>();
    snappable_ = &network_.get<Snappable>();
  }

  // That plane is a little off far from the point, so near the limit the ground decides.
  constexpr double slack = 1.1;
  const Point scale = frame.scale_at(point);
  SegmentTree::Closest best{(reach * slack) * (reach * slack)};
  tree_->nearest(point, scale, snappable_->edges.data(), best, &network_);
  if (const double period = frame.period(); period > 0)
    for (const double x : {point.x - period, point.x + period}) {
      const double gap = std::max({tree_->min_x - x, x - tree_->max_x, 0.0}) * scale.x;
      if (gap * gap < best.squared_metres)
        tree_->nearest({x, point.y}, scale, snappable_->edges.data(), best);
    }
  if (best.edge == none) return {};

  const Array<double>& along = topology_.point_fractions;
  const Snap spot{best.edge, std::lerp(along[best.point], along[best.point + 1], best.t)};
  if (best.squared_metres > (reach / slack) * (reach / slack) &&
      frame.metres(point, topology_.point_at(spot.edge, spot.fraction)) > reach)
    return {};
  return spot;
}

}  // namespace roadknn
