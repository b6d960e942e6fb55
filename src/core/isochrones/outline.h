// Marching squares: the outline of a set of cells, through the middles of the cells' sides. Cells
// that meet at a corner are joined. No two rings then cross or even touch, so the polygons are
// valid whatever the cells, and the outline of a larger set covers that of a smaller one.
#pragma once

#include "core/geometry/frame.h"
#include "core/isochrones/cell_runs.h"

namespace roadknn {

using Ring = std::vector<Point>;    // closed
using Polygon = std::vector<Ring>;  // the shell, anticlockwise, and then its holes, clockwise

// Coordinates are in cells.
std::vector<Polygon> outline_of(const CellRuns& runs);

}  // namespace roadknn
