#include "core/snapping/locator.h"

#include <cmath>

namespace roadknn {

std::optional<Position> Locator::locate(const Place& place) {
  std::optional<Position> position = find(place);
  if (position) position->access_cost += place.delay;
  return position;
}

void Locator::locate_all(const Place& place, std::vector<Position>& positions) {
  if (!place.is_segment()) {
    if (const auto position = locate(place)) positions.push_back(*position);
    return;
  }
  const size_t first = positions.size();
  Place entrance = place;
  for (const Point point : entrances_along(place)) {
    entrance.point = point;
    const auto at = locate(entrance);
    if (!at) continue;
    Position* last = positions.size() > first ? &positions.back() : nullptr;
    if (last != nullptr && last->vertex == at->vertex && last->edge == at->edge &&
        last->fraction == at->fraction && last->heading == at->heading)
      last->access_cost = std::min(last->access_cost, at->access_cost);
    else
      positions.push_back(*at);
  }
}

std::optional<Position> Locator::find(const Place& place) {
  if (place.kind == Place::Kind::nowhere) return {};
  if (place.kind == Place::Kind::point) return near(place);
  if (place.kind == Place::Kind::edge) return on_row(EdgeId{place.id}, place.point.x, place.side);

  const Vertex vertex = topology_.vertex_ids.find(VertexId{place.id});
  if (vertex == none || !topology_.layout.has_ends) return {};
  const Closure* closure = network_.closure();
  if (closure != nullptr && std::ranges::binary_search(closure->lost_vertices, vertex)) return {};
  return Position::at(vertex);
}

std::optional<Position> Locator::near(const Place& place) {
  const Point point = place.point;
  const std::optional<Snap> spot = snap(place);
  if (!spot) return {};
  const EdgeLayout& layout = topology_.layout;
  const Side side = layout.driving_side != Side::either ? side_of(point, *spot) : Side::either;
  Position position = beside(spot->edge, spot->fraction, side);
  if (layout.offroad_cost > 0)
    position.access_cost =
        layout.offroad_cost *
        layout.frame.metres(point, topology_.point_at(spot->edge, spot->fraction));
  return position;
}

// On a one-way street, either kerb can be reached.
Position Locator::beside(Edge edge, double fraction, Side side) const {
  const Side driving_side = topology_.layout.driving_side;
  if (side == Side::either || driving_side == Side::either)
    return Position::on(topology_, edge, fraction);
  const Traversals ways(network_, edge, Direction::outbound);
  const bool two_way = ways.is_open(Heading::forward) && ways.is_open(Heading::backward);
  const Heading heading = side == driving_side ? Heading::forward : Heading::backward;
  return Position::on(topology_, edge, fraction, two_way ? heading : Heading::either);
}

// A point that is nearest to a bend is judged against the mean direction of the two segments there,
// since it can be on the left of one and on the right of the other.
Side Locator::side_of(Point point, const Snap& snap) const {
  const Frame& frame = topology_.layout.frame;
  const Point scale = frame.scale_at(point);
  const auto offset = [&](Point from, Point to) {
    to = frame.unwrap(to, from);
    return Point{(to.x - from.x) * scale.x, (to.y - from.y) * scale.y};
  };

  Point ahead{0, 0};
  const std::span<const Point> line = topology_.lines[snap.edge];
  const std::span<const double> along = topology_.fractions(snap.edge);
  const size_t segment = snap.segment - topology_.lines.first[snap.edge];
  for (size_t i = std::max<size_t>(segment, 1) - 1; i < std::min(segment + 2, line.size() - 1);
       ++i) {
    const Point step = offset(line[i], line[i + 1]);
    const double length = std::hypot(step.x, step.y);
    if (length > 0 && along[i] <= snap.fraction && snap.fraction <= along[i + 1])
      ahead = {ahead.x + step.x / length, ahead.y + step.y / length};
  }

  // A point that was computed to lie on the line misses it by rounding. A millimetre covers that.
  const double on_line = frame.kind != Frame::Kind::unknown
                             ? 1e-3
                             : 1e-10 * std::max({std::abs(point.x), std::abs(point.y), 1.0});
  const Point out = offset(topology_.point_at(snap.edge, snap.fraction), point);
  const double leftwards = ahead.x * out.y - ahead.y * out.x;
  if (std::hypot(out.x, out.y) <= on_line || leftwards == 0) return Side::either;
  return leftwards > 0 ? Side::left : Side::right;
}

std::optional<Position> Locator::on_row(EdgeId id, double fraction, Side side) const {
  const Row row = topology_.row_ids.find(id);
  if (row == none || !network_.has_row(row)) return {};
  if (topology_.layout.has_ends) return beside(row, fraction, side);

  const auto pieces =
      topology_.pieces.slice(topology_.first_edge(row), topology_.first_edge(row + 1));
  if (pieces.empty()) return {};
  const Piece& piece = *std::ranges::lower_bound(pieces, fraction, {}, &Piece::to);
  const double length = piece.to - piece.from;
  return beside(static_cast<Edge>(&piece - topology_.pieces.data()),
                length > 0 ? (fraction - piece.from) / length : 0, side);
}

}  // namespace roadknn
