#include "core/isochrones/holes.h"

#include <algorithm>

#include "core/base/disjoint_sets.h"

namespace roadknn {
namespace {

struct Gap {
  uint32_t index;
  int32_t begin, end;
};

// A row of n runs has n + 1 gaps, of which the first and the last are outside.
inline Gap gap_in(const CellRuns& runs, std::span<const CellRun> row, size_t i) {
  const bool is_inner = i > 0 && i < row.size();
  return {is_inner ? static_cast<uint32_t>(&row[i] - runs.data()) : 0,
          i > 0 ? row[i - 1].end : INT32_MIN, i < row.size() ? row[i].begin : INT32_MAX};
}

std::vector<uint32_t> holes_of_gaps(const CellRuns& runs) {
  DisjointSets holes(runs.size());
  each_row_pair(runs, [&](auto lower, auto upper, int32_t) {
    if (!upper.empty()) holes.join(0, static_cast<uint32_t>(upper.data() - runs.data()));
    for (size_t i = 0, j = 0; i <= lower.size() && j <= upper.size();) {
      const Gap below = gap_in(runs, lower, i);
      const Gap above = gap_in(runs, upper, j);
      if (below.begin < above.end && above.begin < below.end) holes.join(below.index, above.index);
      ++(below.end < above.end ? i : j);
    }
  });
  return std::move(holes).finish();
}

struct HoleSize {
  int64_t cells = 0;
  int32_t bottom = INT32_MAX, top = INT32_MIN, left = INT32_MAX, right = INT32_MIN;

  void add(const CellRun& run) {
    cells += run.end - run.begin;
    bottom = std::min(bottom, run.y);
    top = run.y + 1;
    left = std::min(left, run.begin);
    right = std::max(right, run.end);
  }

  bool is_within(double side) const {
    return static_cast<double>(cells) <= side * side &&
           std::max(top - bottom, right - left) <= 2 * side;
  }
};

}  // namespace

SmallHoles::SmallHoles(const CellRuns& runs, double side)
    : runs_(runs), hole_of_gap_(holes_of_gaps(runs)) {
  const auto cells_of = [&](uint32_t gap) {
    return CellRun{runs[gap].y, runs[gap - 1].end, runs[gap].begin};
  };
  std::vector<HoleSize> sizes(1);
  for (uint32_t gap = 1; gap < runs.size(); ++gap) {
    stop::poll();
    uint32_t& hole = hole_of_gap_[gap];  // until now, its first gap
    hole = hole < gap ? hole_of_gap_[hole] : static_cast<uint32_t>(sizes.size());
    if (hole == sizes.size()) sizes.emplace_back();
    if (hole != 0) sizes[hole].add(cells_of(gap));
  }
  is_filled_.resize(sizes.size());
  for (size_t hole = 1; hole < sizes.size(); ++hole) is_filled_[hole] = sizes[hole].is_within(side);

  for (uint32_t gap = 1; gap < runs.size(); ++gap) {
    stop::poll();
    if (!is_filled_[hole_of_gap_[gap]]) continue;
    const CellRun run = cells_of(gap);
    gaps_.push_back(gap);
    cells_.set(run);
    low_ = {std::min(low_.x, run.begin), std::min(low_.y, run.y)};
    high_ = {std::max(high_.x, run.end), run.y + 1};
  }
}

uint32_t SmallHoles::hole_at(GridCell cell) const {
  const auto right_end = [&](uint32_t gap) { return std::pair(runs_[gap].y, runs_[gap].begin); };
  return hole_of_gap_[*std::ranges::upper_bound(gaps_, std::pair(cell.y, cell.x), {}, right_end)];
}

CellRuns SmallHoles::filled() const {
  CellRuns runs;
  runs.reserve(runs_.size());
  for (size_t i = 0; i < runs_.size(); ++i) {
    stop::poll();
    if (is_filled_[hole_of_gap_[i]])
      runs.back().end = runs_[i].end;
    else
      runs.push_back(runs_[i]);
  }
  return runs;
}

}  // namespace roadknn
