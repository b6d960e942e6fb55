// The stretches within a cost, and the steps from cells to polygons.
#include <gtest/gtest.h>

#include <set>

#include "core/isochrones/holes.h"
#include "core/isochrones/outline.h"
#include "core/isochrones/reach.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

// Limits are not dyadic, so no sample lies exactly at the end of a stretch.
TEST(Reach, HasExactlyTheSamplesWithinEachLimit) {
  with_and_without_rules(60, 60, [](World& world, Random& random) {
    const auto direction = static_cast<Direction>(random() % 2);
    const auto network = world.network();
    Reach reach(*network, direction);
    for (size_t entrance_count = 1; entrance_count <= 2; ++entrance_count) {
      std::vector<Place> origins;
      std::vector<Position> entrances;
      for (size_t i = 0; i < entrance_count; ++i)
        entrances.push_back(locate(*network, origins.emplace_back(random_place(random, world))));
      std::vector<Place> samples;
      for (const Road& road : world.roads)
        samples.push_back(
            Place::on(EdgeId{road.id}, static_cast<double>(2 * pick(random, 0, 511) + 1) / 1024));
      const auto costs = true_costs(world, origins, samples, direction);

      reach.start(entrances);
      for (const Cost limit : {-1.0, 2.3, 9.1, 20.7, 45.3, unreachable}) {
        reach.extend_to(limit);
        std::vector<Leg> stretches;
        reach.each_stretch([&](const Leg& stretch) { stretches.push_back(stretch); });
        for (size_t i = 0; i < samples.size(); ++i) {
          const Position at = locate(*network, samples[i]);
          const Cost cost = std::min(costs.front()[i], costs.back()[i]);
          const auto holds = [&](const Leg& leg) {
            return leg.edge == at.edge && leg.from <= at.fraction && at.fraction <= leg.to;
          };
          ASSERT_EQ(std::ranges::count_if(stretches, holds), cost != unreachable && cost <= limit)
              << "edge " << samples[i].id << " at " << samples[i].point.x << " within " << limit;
        }
      }
    }
  });
}

using Cells = std::set<std::pair<int32_t, int32_t>>;  // y, x

Cells cells_of(const CellRuns& runs) {
  Cells cells;
  for (const CellRun& run : runs)
    for (int32_t x = run.begin; x < run.end; ++x) cells.emplace(run.y, x);
  return cells;
}

TEST(TiledBitmap, WidensEachCellToADiscAcrossTiles) {
  Random random(1);
  TiledBitmap bitmap;
  Cells expected;
  for (int i = 0; i < 600; ++i) {
    const GridCell cell{static_cast<int32_t>(pick(random, -140, 140)),
                        static_cast<int32_t>(pick(random, -140, 140))};
    bitmap.set(cell);
    for (int32_t dy = -3; dy <= 3; ++dy)
      for (int32_t dx = -3; dx <= 3; ++dx)
        if (dx * dx + dy * dy <= 10) expected.emplace(cell.y + dy, cell.x + dx);
  }
  EXPECT_EQ(cells_of(bitmap.widened()), expected);
}

TEST(TiledBitmap, TellsWhetherABoxHasACell) {
  Random random(1);
  const auto near = [&](int32_t at, int32_t low, int32_t high) {
    return at + static_cast<int32_t>(pick(random, low, high));
  };
  TiledBitmap bitmap;
  std::vector<GridCell> cells(40);
  for (GridCell& cell : cells) bitmap.set(cell = {near(0, -200, 200), near(0, -200, 200)});
  for (int run = 0; run < 5000; ++run) {
    const GridCell low{near(0, -250, 200), near(0, -250, 200)};
    const GridCell high{near(low.x, 0, 130), near(low.y, 0, 130)};
    ASSERT_EQ(bitmap.may_have(low, high), std::ranges::any_of(cells, [&](GridCell cell) {
                return low.x <= cell.x && cell.x <= high.x && low.y <= cell.y && cell.y <= high.y;
              }));
  }
}

constexpr int32_t side = 12;

CellRuns random_runs(Random& random) {
  const int64_t percent = pick(random, 20, 85);
  CellRuns runs;
  for (int32_t y = 0; y < side; ++y)
    for (int32_t x = 0; x < side; ++x) {
      if (pick(random, 0, 99) >= percent) continue;
      if (!runs.empty() && runs.back().y == y && runs.back().end == x)
        ++runs.back().end;
      else
        runs.push_back({y, x, x + 1});
    }
  return runs;
}

// The empty cells that can be walked to from one, in a frame of one cell around the grid.
Cells flood(const Cells& solid, int32_t y, int32_t x) {
  Cells found;
  for (std::vector<std::pair<int32_t, int32_t>> ahead{{y, x}}; !ahead.empty();) {
    std::tie(y, x) = ahead.back();
    ahead.pop_back();
    if (std::min(x, y) >= -1 && std::max(x, y) <= side && !solid.contains({y, x}) &&
        found.emplace(y, x).second)
      ahead.insert(ahead.end(), {{y - 1, x}, {y + 1, x}, {y, x - 1}, {y, x + 1}});
  }
  return found;
}

TEST(SmallHoles, AreThoseThatAFloodFinds) {
  Random random(1);
  for (int run = 0; run < 40; ++run) {
    const CellRuns runs = random_runs(random);
    const Cells solid = cells_of(runs);
    const Cells outside = flood(solid, -1, -1);
    SmallHoles holes(runs, 1.8);  // three cells, within three rows and columns
    Cells expected = solid;
    for (int32_t y = 0; y < side; ++y) {
      holes.keep_open({side / 2, y});
      for (int32_t x = 0; x < side; ++x) {
        if (outside.contains({y, x})) continue;
        const Cells hole = flood(solid, y, x);
        if (hole.size() <= 3 && std::ranges::count(hole, side / 2, &Cells::value_type::second) == 0)
          expected.emplace(y, x);
      }
    }
    ASSERT_EQ(cells_of(holes.filled()), expected);
  }
}

// 1 inside an anticlockwise ring, -1 inside a clockwise one, and 0 outside.
int winding(const auto& ring, Point point) {
  int turns = 0;
  for (int i = 1; i < std::ssize(ring); ++i) {
    const Point a = ring[i - 1].in_cells();
    const Point b = ring[i].in_cells();
    if ((a.y < point.y) != (b.y < point.y) &&
        a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x) > point.x)
      turns += a.y < b.y ? 1 : -1;
  }
  return turns;
}

TEST(Outline, HasEachCellInOnePolygonAndEachHoleInItsShell) {
  Random random(1);
  for (int run = 0; run < 100; ++run) {
    const CellRuns runs = random_runs(random);
    const Cells solid = cells_of(runs);
    const Outline outline = outline_of(runs);
    for (int32_t cell = 0; cell < side * side; ++cell) {
      const int32_t y = cell / side;
      const int32_t x = cell % side;
      int polygons_around = 0;
      for (const Polygon& polygon : outline.polygons) {
        int turns = 0;
        for (const Ring& ring : polygon) {
          const auto corners = outline.corners_of(ring);
          ASSERT_EQ(corners.front().in_cells(), corners.back().in_cells());
          const int own = winding(corners, {x + 0.5, y + 0.51});
          ASSERT_TRUE(own == 0 || own == (&ring == polygon.data() ? 1 : -1));
          turns += own;
        }
        ASSERT_GE(turns, 0);
        polygons_around += turns;
      }
      ASSERT_EQ(polygons_around, solid.count({y, x}));
    }
  }
}

}  // namespace
}  // namespace roadknn::test
