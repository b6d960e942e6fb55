#include "core/isochrones/cell_runs.h"

#include <algorithm>
#include <bit>

#include "core/base/error.h"
#include "core/base/sort.h"

namespace roadknn {
namespace {

constexpr size_t most_tiles = 400'000;   // 200 MB
constexpr size_t most_runs = 8'000'000;  // each gives the outline up to six points

void append_runs(uint64_t bits, GridCell first, CellRuns& runs) {
  while (bits != 0) {
    const int begin = std::countr_zero(bits);
    const int end = begin + std::countr_one(bits >> begin);
    bits = end == 64 ? 0 : bits >> end << end;
    if (!runs.empty() && runs.back().y == first.y && runs.back().end == first.x + begin)
      runs.back().end = first.x + end;
    else
      runs.push_back({first.y, first.x + begin, first.x + end});
  }
}

}  // namespace

void refuse_fine_grid() {
  throw Error(Fault::over_limit, "the isochrone is too large to be drawn at this width",
              "Pass a larger width, or a lower limit.");
}

TiledBitmap::Recent TiledBitmap::look_up(int64_t key) {
  stop::poll();
  const auto found = tiles_.find(key);
  return {key, found != tiles_.end() ? &found->second : nullptr};
}

TiledBitmap::Recent TiledBitmap::open(int64_t key) {
  stop::poll();
  if (tiles_.size() > most_tiles) refuse_fine_grid();
  return {key, &tiles_[key]};
}

bool TiledBitmap::may_have(GridCell low, GridCell high) {
  if (std::max(high.x - low.x, high.y - low.y) > 16 * 64) return true;  // too many tiles to try
  for (int32_t y = low.y & ~63; y <= high.y; y += 64)
    for (int32_t x = low.x & ~63; x <= high.x; x += 64) {
      const Tile* tile = find({x, y});
      if (tile == nullptr) continue;
      uint64_t columns = 0;
      for (int32_t row = std::max(low.y - y, 0); row <= std::min(high.y - y, 63); ++row)
        columns |= (*tile)[row];
      columns &= ~uint64_t{0} << std::max(low.x - x, 0);
      columns &= ~uint64_t{0} >> std::max(x + 63 - high.x, 0);
      if (columns != 0) return true;
    }
  return false;
}

void TiledBitmap::set(const CellRun& run) {
  for (int32_t x = run.begin; x < run.end;) {
    const int32_t count = std::min(64 - (x & 63), run.end - x);
    word_for({x, run.y}) |= ~uint64_t{0} >> (64 - count) << (x & 63);
    x += count;
  }
}

// The disc has seven rows, which reach 1, 2, 3, 3, 3, 2 and 1 cells to each side.
TiledBitmap::Tile TiledBitmap::widened_tile(int64_t key) const {
  static constexpr Tile blank{};
  const auto tile = [&](int64_t at) -> const Tile& {
    const auto found = tiles_.find(at);
    return found != tiles_.end() ? found->second : blank;
  };

  // spread[n][3 + y] is row y with n + 1 more cells to each side, for y from -3 to 66.
  std::array<std::array<uint64_t, 70>, 3> spread{};
  for (int dy = -1; dy <= 1; ++dy) {
    const Tile& left = tile(key + dy * key_row - 1);
    const Tile& middle = tile(key + dy * key_row);
    const Tile& right = tile(key + dy * key_row + 1);
    for (int y = dy < 0 ? 61 : 0; y < (dy > 0 ? 3 : 64); ++y) {
      uint64_t bits = middle[y];
      for (int n = 1; n <= 3; ++n) {
        bits |= middle[y] << n | left[y] >> (64 - n) | middle[y] >> n | right[y] << (64 - n);
        spread[n - 1][3 + 64 * dy + y] = bits;
      }
    }
  }

  Tile result;
  for (size_t y = 0; y < 64; ++y)
    result[y] = spread[0][y] | spread[1][y + 1] | spread[2][y + 2] | spread[2][y + 3] |
                spread[2][y + 4] | spread[1][y + 5] | spread[0][y + 6];
  return result;
}

CellRuns TiledBitmap::widened() const {
  std::vector<int64_t> keys;
  for (const auto& entry : tiles_)
    for (int dy = -1; dy <= 1; ++dy)
      for (int dx = -1; dx <= 1; ++dx) keys.push_back(entry.first + dy * key_row + dx);
  sort_long(keys, std::less());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());

  const auto row_of = [](int64_t key) { return static_cast<int32_t>((key + key_row / 2) >> 32); };
  CellRuns runs;
  std::vector<Tile> band;
  for (size_t first = 0; first < keys.size(); first += band.size()) {
    band.clear();
    const int32_t row = row_of(keys[first]);
    for (size_t i = first; i < keys.size() && row_of(keys[i]) == row; ++i) {
      stop::poll();
      band.push_back(widened_tile(keys[i]));
    }
    for (int32_t y = 0; y < 64; ++y) {
      stop::poll();
      for (size_t i = 0; i < band.size(); ++i)
        append_runs(band[i][y], {64 * static_cast<int32_t>(keys[first + i]), 64 * row + y}, runs);
      if (runs.size() > most_runs) refuse_fine_grid();
    }
  }
  return runs;
}

}  // namespace roadknn
