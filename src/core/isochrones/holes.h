// The holes in a set of cells: the gaps between its runs that have no way out, up, down or
// sideways.
#pragma once

#include "core/isochrones/cell_runs.h"

namespace roadknn {

// The holes that are to be filled. At first these are all that have no more cells than a square
// with sides of `side` cells, and are at most twice as wide and twice as high.
class SmallHoles {
 public:
  // `runs` must outlive it.
  SmallHoles(const CellRuns& runs, double side);

  bool empty() const { return gaps_.empty(); }

  // The corners of a box around them.
  GridCell low() const { return low_; }
  GridCell high() const { return high_; }

  // False only if none of them meets the box that has these two cells as corners.
  bool may_meet(GridCell low, GridCell high) { return cells_.may_have(low, high); }

  // If the cell is in one of the holes, that hole stays open.
  void keep_open(GridCell cell) {
    if (cells_.has(cell)) is_filled_[hole_at(cell)] = false;
  }

  CellRuns filled() const;

 private:
  uint32_t hole_at(GridCell cell) const;

  const CellRuns& runs_;

  // A gap has the index of the run to its right, and holes are numbered by their first gaps. Hole 0
  // is all that is outside.
  std::vector<uint32_t> hole_of_gap_;
  std::vector<bool> is_filled_;  // by hole
  std::vector<uint32_t> gaps_;   // of the small holes, ascending
  TiledBitmap cells_;            // of those gaps
  GridCell low_{INT32_MAX, INT32_MAX}, high_{INT32_MIN, INT32_MIN};
};

}  // namespace roadknn
