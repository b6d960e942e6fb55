#pragma once

#include <cmath>

#include "core/isochrones/extent.h"
#include "core/streets/position.h"

namespace roadknn {

// The part of a straight piece of line, from `a` to `b`, that lies between two fractions of it.
struct SegmentPart {
  Point a, b;
  double from, to;

  Point at(double fraction) const {
    if (fraction == 1) return b;
    return {a.x + fraction * (b.x - a.x), a.y + fraction * (b.y - a.y)};
  }
};

// An edge without a line runs straight between its ends, if those have points. Longitudes are taken
// to the side of the antimeridian that `anchor` is on.
class EdgeLine {
 public:
  EdgeLine(const Topology& topology, Edge edge, Point anchor)
      : topology_(topology), edge_(edge), anchor_(anchor) {}

  template <class Visit>
  void each_point(Visit visit) const {
    std::span<const Point> line = topology_.lines[edge_];
    std::array<Point, 2> ends{};
    if (line.empty()) [[unlikely]] {
      const auto [tail, head] = topology_.links[edge_];
      ends = {topology_.vertex_points[tail], topology_.vertex_points[head]};
      if (!std::isnan(ends[0].x) && !std::isnan(ends[1].x)) line = ends;
    }
    const Frame& frame = topology_.layout.frame;
    const double period = frame.period();
    for (const Point point : line)
      visit(period > 0 && 2 * std::abs(point.x - anchor_.x) > period ? frame.unwrap(point, anchor_)
                                                                     : point);
  }

  // Calls visit(part) from one fraction of the edge to a higher one.
  template <class Visit>
  void each_segment(double from, double to, Visit visit) const {
    size_t index = 0;
    Point a{};
    double start = 0;
    each_point([&](Point b) {
      const double end = fraction_at(index);
      if (index++ > 0 && end > from && start < to)
        visit(SegmentPart{a, b, from <= start ? 0 : (from - start) / (end - start),
                          to >= end ? 1 : (to - start) / (end - start)});
      a = b;
      start = end;
    });
  }

  Extent extent() const {
    Extent extent;
    each_point([&](Point point) { extent.include(point); });
    return extent;
  }

 private:
  double fraction_at(size_t index) const {
    if (topology_.lines[edge_].empty()) return static_cast<double>(index);
    return topology_.fractions(edge_)[index];
  }

  const Topology& topology_;
  Edge edge_;
  Point anchor_;
};

}  // namespace roadknn
