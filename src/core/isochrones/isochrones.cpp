#include "core/isochrones/isochrones.h"

#include "core/base/error.h"
#include "core/isochrones/holes.h"
#include "core/isochrones/stored_multi.h"

namespace roadknn {
namespace {

// Two geometries must fit in a row, which PostgreSQL limits to 1 GB.
constexpr size_t most_bytes = 500'000'000;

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
  for (Vertex vertex = 0; vertex < topology.vertex_points.size(); ++vertex)
    if (!std::isnan(topology.vertex_points[vertex].x)) return topology.vertex_points[vertex];
  return {0, 0};
}

// An edge stands for its twin too, and a closure may leave out just one of them.
bool has_street(const Network& network, Edge edge) {
  const Topology& topology = network.topology();
  const Edge twin = topology.twin(edge);
  return network.has_row(topology.piece(edge).row) ||
         (twin != none && network.has_row(topology.piece(twin).row));
}

bool is_whole(const Leg& stretch) { return stretch.from == 0 && stretch.to == 1; }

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

void Isochrones::extend_to(Cost limit) {
  reach_.extend_to(limit);
  outline_ = {};
  outline_ = outline_of(fill_blocks(draw_streets()));
  check_limit(std::max(room_for_area(), room_for_streets_), most_bytes, "bytes in an isochrone");
}

[[gnu::flatten]] CellRuns Isochrones::draw_streets() {
  const CellGrid grid = *grid_;
  TiledBitmap cells;
  const auto set = [&](GridCell cell) { cells.set(cell); };
  size_t lines = 0;
  size_t points = 0;
  reach_.each_stretch([&](const Leg& stretch) {
    ++lines;
    points += std::max<size_t>(2, topology_.lines[stretch.edge].size());
    if (is_whole(stretch))
      line_of(stretch.edge).each_point(grid.cell_walker(set));
    else
      line_of(stretch.edge).each_segment(stretch.from, stretch.to, [&](const SegmentPart& part) {
        grid.each_cell(part, set);
      });
  });
  room_for_streets_ = StoredMulti::most_bytes(lines, points);
  return cells.widened();
}

// A street inside a hole is one that is not reached, so that hole is a closed site and no block.
CellRuns Isochrones::fill_blocks(CellRuns runs) const {
  const double side = std::max(largest_block - 2 * width_, width_ / 2);
  SmallHoles holes(runs, side / grid_->cell_side());
  if (holes.empty()) return runs;

  // With a cell to spare, so that clipping loses no step that falls in a hole.
  const Extent around{grid_->on_map({holes.low().x - 1.0, holes.low().y - 1.0}),
                      grid_->on_map({holes.high().x + 1.0, holes.high().y + 1.0})};
  const auto may_meet = [&](const Extent& extent) {
    const Extent part = extent.intersection(around);
    return !part.empty() && holes.may_meet(grid_->cell_of(part.low), grid_->cell_of(part.high));
  };
  index_.each_tail_near(topology_.layout.frame, may_meet, [&](Vertex vertex) {
    for (const Edge edge : index_.at_vertex[vertex]) {
      if (reach_.has_whole(edge) || topology_.links[edge].tail != vertex ||
          !may_meet(line_of(edge).extent()) || !has_street(network_, edge))
        continue;
      line_of(edge).each_segment(0, 1, [&](SegmentPart part) {
        if (clip(part, around))
          grid_->each_cell(part, [&](GridCell cell) { holes.keep_open(cell); });
      });
    }
  });
  return holes.filled();
}

size_t Isochrones::room_for_area() const {
  return StoredMulti::most_bytes(outline_.ring_count, outline_.corners.size());
}

size_t Isochrones::write_area(std::byte* to) const {
  const CellGrid grid = *grid_;
  StoredMulti area(to, StoredMulti::Of::polygons, topology_.layout.frame.srid);
  for (const Polygon& polygon : outline_.polygons) {
    area.begin_polygon(polygon);
    for (const Ring ring : polygon)
      for (const Corner corner : outline_.corners_of(ring)) {
        stop::poll();
        area.add(grid.on_map(corner.in_cells()));
      }
  }
  return area.finish();
}

// The edges of one street often have consecutive ids. Joining their lines spares PostGIS many
// members. A point that repeats is left out, so a line is begun only at its second point.
[[gnu::flatten]] size_t Isochrones::write_streets(std::byte* to) const {
  StoredMulti streets(to, StoredMulti::Of::lines, topology_.layout.frame.srid);
  Vertex at = none;  // where the last stretch ended
  Point last{};
  bool is_begun = false;
  reach_.each_stretch([&](const Leg& stretch) {
    const Link link = topology_.links[stretch.edge];
    const bool goes_on = stretch.from == 0 && link.tail == at;
    at = stretch.to == 1 ? link.head : none;
    bool is_first = true;
    const auto add = [&](Point point) {
      if (std::exchange(is_first, false)) {
        if (!(goes_on && point == last) && std::exchange(is_begun, false)) streets.end_line();
      } else if (point != last) {
        if (!std::exchange(is_begun, true)) streets.begin_line(last);
        streets.add(point);
      }
      last = point;
    };
    if (is_whole(stretch))
      line_of(stretch.edge).each_point(add);
    else
      line_of(stretch.edge).each_segment(stretch.from, stretch.to, [&](const SegmentPart& part) {
        if (is_first) add(part.at(part.from));
        add(part.at(part.to));
      });
  });
  if (is_begun) streets.end_line();
  return streets.finish();
}

}  // namespace roadknn
