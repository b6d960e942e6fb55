// Marching squares: the outline of a set of cells, through the middles of the cells' sides. Cells
// that meet at a corner are joined. No two rings then cross or even touch, so the polygons are
// valid whatever the cells, and the outline of a larger set covers that of a smaller one.
#pragma once

#include <deque>
#include <ranges>

#include "core/geometry/frame.h"
#include "core/isochrones/cell_runs.h"

namespace roadknn {

// In halves of a cell.
struct Corner {
  int32_t x, y;

  Point in_cells() const { return {0.5 * x, 0.5 * y}; }
};

// A closed run of an outline's corners.
struct Ring {
  uint32_t first, count;
};

using Polygon = std::vector<Ring>;  // the shell, anticlockwise, and then its holes, clockwise

struct Outline {
  std::deque<Corner> corners;  // which grows without a copy that would keep a cancel waiting
  std::vector<Polygon> polygons;
  size_t ring_count = 0;

  auto corners_of(Ring ring) const {
    const auto first = corners.begin() + ring.first;
    return std::ranges::subrange(first, first + ring.count);
  }
};

Outline outline_of(const CellRuns& runs);

}  // namespace roadknn
