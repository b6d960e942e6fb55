// Lays a grid of cells, square on the ground, over the map around an origin.
//
// The sides of a cell have few significant bits, and its corners are whole multiples of them. So
// every point of an outline is exact in floating point, and points that should lie on one line do.
// That is what lets PostGIS see that one band covers the next where the two share a boundary.
#pragma once

#include <utility>

#include "core/isochrones/cell_runs.h"
#include "core/isochrones/segments.h"

namespace roadknn {

class CellGrid {
 public:
  // `side` is in metres.
  CellGrid(const Frame& frame, Point anchor, double side) : anchor_(anchor) {
    const Point scale = frame.scale_at(anchor);
    const double largest = frame.period() > 0 ? frame.period() / 360 : 1e15;  // as at a pole
    step_ = {rounded(std::min(side / scale.x, largest)),
             rounded(std::min(side / scale.y, largest))};
    cell_side_ = std::sqrt(step_.x * scale.x * step_.y * scale.y);
    first_ = {std::floor(anchor.x / step_.x), std::floor(anchor.y / step_.y)};
    if (!(std::abs(first_.x) + std::abs(first_.y) < 0x1p42)) refuse_fine_grid();
    per_unit_ = {1 / step_.x, 1 / step_.y};
  }

  Point anchor() const { return anchor_; }
  double cell_side() const { return cell_side_; }  // in metres

  // From cells to the map. The cell (0, 0) lies between the points (0, 0) and (1, 1).
  Point on_map(Point cells) const {
    return {(first_.x + cells.x) * step_.x, (first_.y + cells.y) * step_.y};
  }

  GridCell cell_of(Point point) const { return spot_of(point).cell(); }

  // Calls visit(cell) at steps of at most one cell. The steps divide the whole segment, so a longer
  // part of it has all the cells of a shorter one.
  template <class Visit>
  void each_cell(const SegmentPart& part, Visit visit) const {
    const Spot a = spot_of(part.a);
    const Spot b = spot_of(part.b);
    const auto [count, step] = steps_between(a, b);
    const int64_t last = std::llround(part.to * static_cast<double>(count));
    for (int64_t i = std::llround(part.from * static_cast<double>(count)); i <= last; ++i)
      visit((i == count ? b : Spot{a.x + i * step.x, a.y + i * step.y}).cell());
  }

  // The same for all the segments of a line: a function to give its points to, one by one.
  template <class Visit>
  auto cell_walker(Visit visit) const {
    return [this, visit, at = Spot{}, is_first = true](Point point) mutable {
      const Spot next = spot_of(point);
      if (!std::exchange(is_first, false))
        for (auto [count, step] = steps_between(at, next); --count > 0;) {
          at = {at.x + step.x, at.y + step.y};
          visit(at.cell());
        }
      at = next;
      visit(at.cell());
    };
  }

 private:
  static constexpr int32_t farthest = 1 << 29;  // cells from the anchor

  static double rounded(double step) {
    int exponent = 0;
    const double mantissa = std::frexp(step, &exponent);
    return std::ldexp(std::round(256 * mantissa), exponent - 8);
  }

  // A place in cells, in fixed point with 32 bits of fraction.
  struct Spot {
    int64_t x, y;

    GridCell cell() const { return {static_cast<int32_t>(x >> 32), static_cast<int32_t>(y >> 32)}; }
  };

  Spot spot_of(Point point) const {
    const Point cells{point.x * per_unit_.x - first_.x, point.y * per_unit_.y - first_.y};
    if (!(std::abs(cells.x) + std::abs(cells.y) < farthest)) refuse_fine_grid();
    return {static_cast<int64_t>(cells.x * 0x1p32), static_cast<int64_t>(cells.y * 0x1p32)};
  }

  // Their number, and one of them.
  static std::pair<int64_t, Spot> steps_between(Spot a, Spot b) {
    const int64_t count = (std::max(std::abs(b.x - a.x), std::abs(b.y - a.y)) >> 32) + 1;
    if (count == 1) return {count, {}};
    const double share = 1 / static_cast<double>(count);
    return {count,
            {static_cast<int64_t>(static_cast<double>(b.x - a.x) * share),
             static_cast<int64_t>(static_cast<double>(b.y - a.y) * share)}};
  }

  Point anchor_, step_{}, per_unit_{}, first_{};
  double cell_side_ = 0;
};

}  // namespace roadknn
