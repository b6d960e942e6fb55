// A set of cells of a square grid, in two forms: tiles of bits to draw in, and runs to read.
#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/base/stop.h"
#include "core/base/types.h"

namespace roadknn {

struct GridCell {
  int32_t x, y;
};

// The cells of row `y` from `begin` to just before `end`.
struct CellRun {
  int32_t y, begin, end;
};

// Ordered by row and then from left to right. Runs of one row do not touch.
using CellRuns = std::vector<CellRun>;

// Calls visit(lower, upper, y) with the runs of the rows y - 1 and y, wherever either has any.
template <class Visit>
void each_row_pair(const CellRuns& runs, Visit visit) {
  using Runs = std::span<const CellRun>;
  Runs lower;
  for (auto first = runs.begin(); first != runs.end();) {
    stop::poll();
    auto last = first;
    while (last != runs.end() && last->y == first->y) ++last;
    if (!lower.empty() && lower[0].y + 1 < first->y) {
      visit(lower, Runs(), lower[0].y + 1);
      lower = {};
    }
    visit(lower, Runs(first, last), first->y);
    lower = Runs(first, last);
    first = last;
  }
  if (!lower.empty()) visit(lower, Runs(), lower[0].y + 1);
}

// Takes memory only for the tiles that have a cell, so a long road costs its length and not the
// area of its bounding box.
class TiledBitmap {
 public:
  // How far widened() reaches from the centre of a cell, in cells, averaged over all directions.
  static constexpr double radius = 3.4;

  TiledBitmap() = default;
  TiledBitmap(const TiledBitmap&) = delete;
  TiledBitmap& operator=(const TiledBitmap&) = delete;

  void set(GridCell cell) { word_for(cell) |= uint64_t{1} << (cell.x & 63); }
  void set(const CellRun& run);

  bool has(GridCell cell) {
    const Tile* tile = find(cell);
    return tile != nullptr && ((*tile)[cell.y & 63] >> (cell.x & 63) & 1) != 0;
  }

  // False only if no cell is set in the box that has these two as corners.
  bool may_have(GridCell low, GridCell high);

  // The cells, and a disc around each.
  [[gnu::noinline]] CellRuns widened() const;

 private:
  using Tile = std::array<uint64_t, 64>;  // a word for each row

  // Keys are ordered as runs are.
  static constexpr int64_t key_row = int64_t{1} << 32;
  static int64_t key_of(GridCell cell) { return (cell.y >> 6) * key_row + (cell.x >> 6); }

  // What `tiles_` had for a key that was looked up lately.
  struct Recent {
    int64_t key = INT64_MIN;
    Tile* tile = nullptr;
  };
  Recent& recent_for(GridCell cell) {
    return recent_[(cell.y >> 6 & 31) * 32 + (cell.x >> 6 & 31)];
  }

  Tile* find(GridCell cell) {
    Recent& recent = recent_for(cell);
    if (recent.key != key_of(cell)) [[unlikely]]
      recent = look_up(key_of(cell));
    return recent.tile;
  }

  uint64_t& word_for(GridCell cell) {
    Recent& recent = recent_for(cell);
    if (recent.key != key_of(cell) || recent.tile == nullptr) [[unlikely]]
      recent = open(key_of(cell));
    return (*recent.tile)[cell.y & 63];
  }

  [[gnu::noinline]] Recent look_up(int64_t key);
  [[gnu::noinline]] Recent open(int64_t key);
  Tile widened_tile(int64_t key) const;

  std::unordered_map<int64_t, Tile> tiles_;
  std::array<Recent, size_t{32} * 32> recent_;
};

// Refuses an isochrone whose grid would be too fine for its size.
[[noreturn]] void refuse_fine_grid();

}  // namespace roadknn
