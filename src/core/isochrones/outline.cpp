#include "core/isochrones/outline.h"

#include <utility>

#include "core/base/disjoint_sets.h"

namespace roadknn {
namespace {

// Run r has two sides. A ring goes down its left side, 2r, and up its right side, 2r + 1.
class RunSides {
 public:
  explicit RunSides(const CellRuns& runs) : runs_(runs), next_(2 * runs.size()) {
    DisjointSets polygons(runs.size());
    each_row_pair(runs, [&](auto lower, auto upper, int32_t) { link(lower, upper, polygons); });
    polygon_of_run_ = std::move(polygons).finish();
  }

  // The first run of the polygon that a side belongs to.
  uint32_t polygon_of(uint32_t side) const { return polygon_of_run_[side / 2]; }

  bool is_traced(uint32_t side) const { return next_[side] == none; }

  // Appends a ring to `corners`. A corner in line with the last two takes the place of the last.
  Ring trace(uint32_t side, std::deque<Corner>& corners) {
    const auto first = static_cast<uint32_t>(corners.size());
    const Corner start = middle_of(side);
    Corner before = start;
    Corner last = start;
    corners.push_back(start);
    const auto extend = [&](Corner corner) {
      if (!in_line(before, last, corner)) corners.push_back(before = last);
      last = corner;
    };
    while (!is_traced(side)) {
      stop::poll();
      const Corner from = middle_of(side);
      const int32_t y = from.y + (is_right(side) ? 1 : -1);
      side = std::exchange(next_[side], none);
      extend(from);
      const int32_t x = 2 * x_of(side);
      if (x == from.x) continue;
      const int32_t half = x > from.x ? 1 : -1;
      extend({from.x + half, y});
      extend({x - half, y});
    }
    extend(start);
    corners.push_back(start);
    return {first, static_cast<uint32_t>(corners.size()) - first};
  }

 private:
  static bool is_right(uint32_t side) { return side % 2 == 1; }
  const CellRun& run_of(uint32_t side) const { return runs_[side / 2]; }
  int32_t x_of(uint32_t side) const {
    return is_right(side) ? run_of(side).end : run_of(side).begin;
  }
  Corner middle_of(uint32_t side) const { return {2 * x_of(side), 2 * run_of(side).y + 1}; }

  static bool in_line(Corner a, Corner b, Corner c) {
    return (int64_t{b.x} - a.x) * (int64_t{c.y} - b.y) ==
           (int64_t{b.y} - a.y) * (int64_t{c.x} - b.x);
  }

  // Between two rows, the outline runs wherever just one of them has cells. So the sides of both,
  // taken from left to right, pair up. At one x a left side goes first, which joins the corners.
  void link(std::span<const CellRun> lower, std::span<const CellRun> upper,
            DisjointSets& polygons) {
    const auto first_side = [&](std::span<const CellRun> row) {
      return row.empty() ? 0 : 2 * static_cast<size_t>(row.data() - runs_.data());
    };
    const auto order = [&](size_t side) {
      return std::pair(x_of(static_cast<uint32_t>(side)), side % 2);
    };
    size_t i = first_side(lower);
    size_t j = first_side(upper);
    const size_t lower_end = i + 2 * lower.size();
    const size_t upper_end = j + 2 * upper.size();
    while (i < lower_end || j < upper_end) {
      uint32_t arriving = 0;
      uint32_t leaving = 0;
      for (int taken = 0; taken < 2; ++taken) {
        const bool is_lower = j == upper_end || (i < lower_end && order(i) <= order(j));
        const auto side = static_cast<uint32_t>(is_lower ? i++ : j++);
        (is_right(side) == is_lower ? arriving : leaving) = side;
      }
      next_[arriving] = leaving;
      polygons.join(arriving / 2, leaving / 2);
    }
  }

  const CellRuns& runs_;
  std::vector<uint32_t> next_;  // by side; `none` once it is traced
  std::vector<uint32_t> polygon_of_run_;
};

}  // namespace

// The first side of a polygon, in its lowest row, is on its shell.
Outline outline_of(const CellRuns& runs) {
  RunSides sides(runs);
  Outline outline;
  std::vector<Polygon>& polygons = outline.polygons;
  std::vector<uint32_t> index_of(runs.size());
  for (uint32_t side = 0; side < 2 * runs.size(); ++side) {
    if (sides.is_traced(side)) continue;
    const uint32_t first_run = sides.polygon_of(side);
    if (side == 2 * first_run) {
      index_of[first_run] = static_cast<uint32_t>(polygons.size());
      polygons.emplace_back();
    }
    polygons[index_of[first_run]].push_back(sides.trace(side, outline.corners));
    ++outline.ring_count;
  }
  return outline;
}

}  // namespace roadknn
