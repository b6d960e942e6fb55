#include "core/isochrones/isochrones.h"

#include "core/isochrones/holes.h"

namespace roadknn {
namespace {

const Topology& with_lines(const Topology& topology) {
  if (!topology.layout.has_geometry && topology.edge_count() > 0)
    throw Error(Fault::cannot_run, "the network has no geometry column, so it has no isochrones",
                "Add a line to each edge. For the POIs within a cost, use knn_join with k => NULL "
                "and max_cost.");
  return topology;
}

double checked_width(double width) {
  if (!(width > 0 && width <= 100'000))
    throw Error(Fault::bad_argument, "width must be more than 0 and at most 100000 metres");
  return width;
}

// A point near the origin, or failing that anywhere on the network.
Point anchor_for(const Topology& topology, std::span<const Position> entrances) {
  for (const Position& entrance : entrances) {
    const Point point =
        topology.vertex_points[entrance.inside_edge() ? topology.links[entrance.edge].tail
                                                      : entrance.vertex];
    if (!std::isnan(point.x)) return point;
  }
  for (const Point point : topology.vertex_points)
    if (!std::isnan(point.x)) return point;
  return {0, 0};
}

// Narrows the part to where it is inside the extent. Returns whether any of it is.
bool clip(SegmentPart& part, const Extent& extent) {
  for (const auto axis : {&Point::x, &Point::y}) {
    const double a = part.a.*axis;
    const double b = part.b.*axis;
    if (std::max(a, b) < extent.low.*axis || std::min(a, b) > extent.high.*axis) return false;
    if (a == b) continue;
    const double enters = (extent.low.*axis - a) / (b - a);
    const double leaves = (extent.high.*axis - a) / (b - a);
    part.from = std::max(part.from, std::min(enters, leaves));
    part.to = std::min(part.to, std::max(enters, leaves));
  }
  return part.from <= part.to;
}

}  // namespace

Isochrones::Isochrones(Network& network, Direction direction, double width)
    : network_(network),
      topology_(with_lines(network.topology())),
      width_(checked_width(width)),
      index_(network.get<StreetIndex>()),
      reach_(network, direction) {}

void Isochrones::start(std::span<const Position> entrances) {
  reach_.start(entrances);
  grid_.emplace(topology_.layout.frame, anchor_for(topology_, entrances),
                width_ / TiledBitmap::radius);
}

Isochrones::Band Isochrones::within(Cost limit) {
  reach_.extend_to(limit);
  const CellRuns runs = fill_blocks(draw_streets().widened());
  area_.start(MultiEwkb::Of::polygons, topology_.layout.frame.srid);
  for (Polygon& polygon : outline_of(runs)) {
    for (Ring& ring : polygon) {
      stop::poll();
      for (Point& point : ring) point = grid_->on_map(point);
    }
    area_.add(polygon);
  }
  return {area_.bytes(), streets_.bytes()};
}

// The edges of one street often have consecutive ids. Joining their lines spares PostGIS many
// members.
TiledBitmap Isochrones::draw_streets() {
  size_t lines = 0;
  size_t points = 0;
  reach_.each_stretch([&](const Leg& stretch) {
    ++lines;
    points += std::max<size_t>(2, topology_.lines[stretch.edge].size());
  });
  streets_.start(MultiEwkb::Of::lines, topology_.layout.frame.srid);
  streets_.reserve(lines, points);

  const auto end_line = [&] {
    if (line_.size() > 1) streets_.add(line_);
    line_.clear();
  };
  TiledBitmap cells;
  Vertex at = none;  // where the last stretch ended
  line_.clear();
  reach_.each_stretch([&](const Leg& stretch) {
    const Link link = topology_.links[stretch.edge];
    if (stretch.from > 0 || link.tail != at) end_line();
    at = stretch.to == 1 ? link.head : none;
    each_segment(topology_, stretch, grid_->anchor(), [&](const SegmentPart& part) {
      if (const Point start = part.at(part.from); line_.empty() || start != line_.back()) {
        end_line();
        line_.push_back(start);
      }
      if (const Point end = part.at(part.to); end != line_.back()) line_.push_back(end);
      grid_->each_cell(part, [&](GridCell cell) { cells.set(cell); });
    });
  });
  end_line();
  return cells;
}

// A street inside a hole is one that is not reached, so that hole is a closed site and no block.
CellRuns Isochrones::fill_blocks(const CellRuns& runs) const {
  SmallHoles holes(runs, largest_block / grid_->cell_area());
  if (holes.empty()) return runs;

  // With a cell to spare, so that clipping loses no step that falls in a hole.
  const Extent around{grid_->on_map({holes.low().x - 1.0, holes.low().y - 1.0}),
                      grid_->on_map({holes.high().x + 1.0, holes.high().y + 1.0})};
  index_.each_edge_near(topology_, around, [&](Edge edge) {
    if (reach_.has_whole(edge) || !network_.has_row(topology_.piece(edge).row)) return;
    each_segment(topology_, {edge, 0, 1}, grid_->anchor(), [&](SegmentPart part) {
      stop::poll();
      if (clip(part, around)) grid_->each_cell(part, [&](GridCell cell) { holes.keep_open(cell); });
    });
  });
  return holes.filled();
}

}  // namespace roadknn
