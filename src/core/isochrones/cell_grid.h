// Lays a grid of cells, square on the ground, over the map around an origin.
//
// The sides of a cell have few significant bits, and its corners are whole multiples of them. So
// every point of an outline is exact in floating point, and points that should lie on one line do.
// That is what lets PostGIS see that one band covers the next where the two share a boundary.
#pragma once

#include "core/isochrones/cell_runs.h"
#include "core/isochrones/segments.h"
#include "core/isochrones/street_index.h"

namespace roadknn {

class CellGrid {
 public:
  // `side` is in metres.
  CellGrid(const Frame& frame, Point anchor, double side) : anchor_(anchor) {
    const Point scale = frame.scale_at(anchor);
    const double largest = frame.period() > 0 ? frame.period() / 360 : 1e15;  // as at a pole
    step_ = {rounded(std::min(side / scale.x, largest)),
             rounded(std::min(side / scale.y, largest))};
    cell_area_ = step_.x * scale.x * step_.y * scale.y;
    first_ = {std::floor(anchor.x / step_.x), std::floor(anchor.y / step_.y)};
    if (!(std::abs(first_.x) + std::abs(first_.y) < 0x1p42)) refuse_fine_grid();
    per_unit_ = {1 / step_.x, 1 / step_.y};
  }

  Point anchor() const { return anchor_; }
  double cell_area() const { return cell_area_; }

  // From cells to the map. The cell (0, 0) lies between the points (0, 0) and (1, 1).
  Point on_map(Point cells) const {
    return {(first_.x + cells.x) * step_.x, (first_.y + cells.y) * step_.y};
  }

  // Calls visit(cell) at steps of at most one cell. The steps divide the whole segment, so a longer
  // part of it has all the cells of a shorter one.
  template <class Visit>
  void each_cell(const SegmentPart& part, Visit visit) const {
    const Point a = in_cells(part.a);
    const Point b = in_cells(part.b);
    const double steps = std::floor(std::max(std::abs(b.x - a.x), std::abs(b.y - a.y))) + 1;
    const Point step{(b.x - a.x) / steps, (b.y - a.y) / steps};
    const double last = std::floor(part.to * steps + 0.5);
    if (steps > 0x1p50) refuse_fine_grid();
    for (double i = std::floor(part.from * steps + 0.5); i <= last; ++i)
      visit(cell_at({a.x + i * step.x, a.y + i * step.y}));
  }

 private:
  static constexpr int32_t farthest = 1 << 29;  // cells from the anchor

  static double rounded(double step) {
    int exponent = 0;
    const double mantissa = std::frexp(step, &exponent);
    return std::ldexp(std::round(256 * mantissa), exponent - 8);
  }

  Point in_cells(Point point) const {
    return {point.x * per_unit_.x - first_.x, point.y * per_unit_.y - first_.y};
  }

  // Converting a positive number rounds it down, and is quicker than floor().
  static GridCell cell_at(Point cells) {
    if (!(std::abs(cells.x) + std::abs(cells.y) < farthest)) refuse_fine_grid();
    return {static_cast<int32_t>(cells.x + farthest) - farthest,
            static_cast<int32_t>(cells.y + farthest) - farthest};
  }

  Point anchor_, step_{}, per_unit_{}, first_{};
  double cell_area_ = 0;
};

}  // namespace roadknn
