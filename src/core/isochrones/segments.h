#pragma once

#include <cmath>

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

// Calls visit(part) along a stretch with from < to. An edge without a line runs straight between
// its ends, if those have points. Longitudes are taken to the side of the antimeridian that
// `anchor` is on.
template <class Visit>
void each_segment(const Topology& topology, const Leg& stretch, Point anchor, Visit visit) {
  static constexpr std::array<double, 2> whole{0, 1};
  std::span<const Point> line = topology.lines[stretch.edge];
  const double* fractions = topology.point_fractions.data() + topology.lines.first[stretch.edge];
  std::array<Point, 2> ends{};
  if (line.empty()) {
    const auto [tail, head] = topology.links[stretch.edge];
    ends = {topology.vertex_points[tail], topology.vertex_points[head]};
    if (std::isnan(ends[0].x) || std::isnan(ends[1].x)) return;
    line = ends;
    fractions = whole.data();
  }

  const auto near_anchor = [&](Point point) {
    return std::abs(point.x - anchor.x) < 90 ? point : topology.layout.frame.unwrap(point, anchor);
  };
  Point a = near_anchor(line[0]);
  for (size_t i = 1; i < line.size() && fractions[i - 1] <= stretch.to; ++i) {
    const Point b = near_anchor(line[i]);
    const double start = fractions[i - 1];
    const double end = fractions[i];
    if (end > stretch.from && start < stretch.to)
      visit(SegmentPart{a, b, stretch.from <= start ? 0 : (stretch.from - start) / (end - start),
                        stretch.to >= end ? 1 : (stretch.to - start) / (end - start)});
    a = b;
  }
}

}  // namespace roadknn
