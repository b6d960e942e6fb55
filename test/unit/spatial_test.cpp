// Ground distances, the geometry reader, and snapping against a scan of every segment.
#include <gtest/gtest.h>

#include <cmath>

#include "core/base/error.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

constexpr Frame lon_lat{Frame::Kind::geographic, 4326};

std::vector<std::byte> from_hex(const std::string& hex) {
  std::vector<std::byte> bytes;
  for (size_t i = 0; i < hex.size(); i += 2)
    bytes.push_back(static_cast<std::byte>(std::stoi(hex.substr(i, 2), nullptr, 16)));
  return bytes;
}

// Two-way edges with the ids 1, 2, ..., none of them joined.
std::shared_ptr<Network> lines(Frame frame, const std::vector<std::vector<Point>>& each) {
  EdgeRows rows;
  rows.layout = {.has_geometry = true, .max_snap_distance = 5000, .frame = frame};
  int64_t id = 0;
  for (const std::vector<Point>& points : each) {
    ++id;
    rows.add({EdgeId{id}, VertexId{2 * id}, VertexId{2 * id + 1}, {1, 1}},
             {Shape::Kind::lines, frame.srid, points, {}, {static_cast<uint32_t>(points.size())}});
  }
  rows.finish();
  return Network::build(rows);
}

// On WGS 84 a degree is 111,319.491 m along the equator and 110,574.389 m north from it.
TEST(Frame, MeasuresDegreesOnTheEllipsoid) {
  EXPECT_NEAR(lon_lat.metres({0, 0}, {1, 0}), 111'319.491, 0.02);
  EXPECT_NEAR(lon_lat.metres({0, 0}, {0, 1}), 110'574.389, 0.02);
  EXPECT_NEAR(lon_lat.metres({179.5, 0}, {-179.5, 0}), 111'319.491, 0.02);
}

TEST(Ewkb, ReadsEitherByteOrderAndSkipsZ) {
  Shape shape;
  read_ewkb(from_hex("00A0000001000010E63FF000000000000040000000000000004008000000000000"), shape);
  EXPECT_EQ(shape.srid, 4326);
  EXPECT_EQ(shape.points, (std::vector<Point>{{1, 2}}));
  read_ewkb(from_hex("0101000000000000000000F87F000000000000F87F"), shape);
  EXPECT_EQ(shape.kind, Shape::Kind::empty);
}

TEST(Ewkb, RefusesEveryTruncation) {
  const std::vector<Point> points{{1, 2}, {3, 4}};
  const std::vector<std::byte> whole = write_ewkb(points, 4326);
  Shape shape;
  for (size_t size = 0; size < whole.size(); ++size)
    EXPECT_THROW(read_ewkb(std::span(whole).first(size), shape), Error) << size;
}

TEST(Ewkb, RefusesALineOverTheLimitBeforeReadingIt) {
  Shape shape;
  try {
    read_ewkb(from_hex("010200000041420F00"), shape);
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), Fault::over_limit);
  }
}

// At 60 degrees north the first line is 0.0015 degrees but 84 m away, the second 0.001 and 111 m.
TEST(Snap, GoesByMetresNotDegrees) {
  const auto network =
      lines(lon_lat, {{{10.0015, 59.99}, {10.0015, 60.01}}, {{9.99, 60.001}, {10.001, 60.001}}});
  const Snap snap = Locator(*network).snap({10, 60}).value();
  EXPECT_EQ(snap.edge, 0U);
  EXPECT_NEAR(snap.fraction, 0.5, 1e-9);
}

TEST(Snap, CrossesTheAntimeridian) {
  const auto network = lines(lon_lat, {{{179.999, -17}, {-179.997, -17}}});
  Locator locator(*network);
  EXPECT_NEAR(locator.snap({180, -17.001}).value().fraction, 0.25, 1e-6);
  EXPECT_NEAR(locator.snap({-179.998, -17.001}).value().fraction, 0.75, 1e-6);
}

TEST(Snap, WorksWhereAUnitHasNoLength) {
  const auto network = lines({Frame::Kind::mercator, 3857}, {{{0, 1e12}, {100, 1e12}}});
  EXPECT_EQ(Locator(*network).snap({0, 1e12}).value().edge, 0U);
}

TEST(Snap, StopsAtTheLimit) {
  const auto network = lines({Frame::Kind::planar, 2263, 0.3048}, {{{0, 0}, {100, 0}}});
  Locator locator(*network);
  EXPECT_TRUE(locator.snap({50, 4999 / 0.3048}));
  EXPECT_FALSE(locator.snap({50, 5001 / 0.3048}));
  EXPECT_FALSE(locator.snap({NAN, 0}));
}

double distance_to_segment(Point p, Point a, Point b) {
  const double length = std::hypot(b.x - a.x, b.y - a.y);
  const double along = ((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / length;
  if (along <= 0) return std::hypot(p.x - a.x, p.y - a.y);
  if (along >= length) return std::hypot(p.x - b.x, p.y - b.y);
  return std::abs((p.x - a.x) * (b.y - a.y) - (p.y - a.y) * (b.x - a.x)) / length;
}

// For each road, how many vertices both reach and are reached from both of its ends.
std::map<int64_t, size_t> component_sizes(const World& world) {
  std::map<int64_t, size_t> index;
  std::vector<Place> vertices;
  for (const Road& road : world.roads)
    for (const int64_t id : {road.source, road.target})
      if (index.try_emplace(id, vertices.size()).second)
        vertices.push_back(Place::at(VertexId{id}));
  const auto costs = true_costs(world, vertices, vertices, Direction::outbound);
  const auto joined = [&](size_t a, size_t b) { return costs[a][b] + costs[b][a] != unreachable; };

  std::map<int64_t, size_t> sizes;
  for (const Road& road : world.roads)
    for (size_t other = 0; other < vertices.size(); ++other)
      sizes[road.id] += joined(index[road.source], other) && joined(index[road.target], other);
  return sizes;
}

TEST(Snap, FindsTheNearestOpenEdgeThatIsNotOnAnIsland) {
  for_all_worlds(30, 110, [](World& world, Random& random) {
    const auto network = world.network();
    const Topology& topology = network->topology();
    std::map<int64_t, size_t> sizes = component_sizes(world);
    const bool has_mainland =
        std::ranges::any_of(sizes, [](auto each) { return each.second >= 50; });

    Locator locator(*network);
    std::uniform_real_distribution<double> coordinate(-20, 110);
    for (int i = 0; i < 20; ++i) {
      const Point point{coordinate(random), coordinate(random)};
      double nearest = unreachable;
      for (const Road& road : world.roads) {
        if (std::min(road.cost, road.reverse_cost) == unreachable) continue;
        if (has_mainland && sizes[road.id] < 50) continue;
        const auto line = topology.lines[topology.row_ids.find(EdgeId{road.id})];
        for (size_t j = 1; j < line.size(); ++j)
          nearest = std::min(nearest, distance_to_segment(point, line[j - 1], line[j]));
      }
      const std::optional<Snap> snap = locator.snap(point);
      ASSERT_EQ(snap.has_value(), nearest != unreachable);
      if (!snap) continue;
      const Point spot = topology.point_at(snap->edge, snap->fraction);
      ASSERT_NEAR(std::hypot(spot.x - point.x, spot.y - point.y), nearest, 1e-9);
    }
  });
}

// All between the same two vertices, as in a table whose source and target were never filled in.
TEST(Twins, PairEachLineWithTheFirstFreeOneThatOpposesIt) {
  EdgeRows rows;
  rows.layout.has_geometry = true;
  int64_t id = 0;
  const auto add = [&](double bend, bool forward) {
    std::vector<Point> line{{0, 0}, {1, bend}, {2, 0}};
    if (!forward) std::ranges::reverse(line);
    rows.add({EdgeId{id++}, VertexId{forward ? 1 : 2}, VertexId{forward ? 2 : 1}, {1, unreachable}},
             {Shape::Kind::lines, 0, line, {}, {3}});
  };
  for (const bool forward : {true, true, false, true, false, false, false, true, true})
    add(0, forward);
  for (int bend = 1; bend <= 20'000; ++bend) add(bend, true);
  add(7, false);
  rows.finish();
  const Topology topology = Topology::build(rows);
  const std::span<const Edge> twins = topology.twins.slice(0, topology.edge_count());
  EXPECT_EQ(std::vector(twins.begin(), twins.begin() + 9),
            (std::vector<Edge>{2, 4, 0, 5, 1, 3, 7, 6, none}));
  EXPECT_EQ(topology.twin(20'009), 15U);
  EXPECT_EQ(std::ranges::count(twins, none), 20'000);
}

}  // namespace
}  // namespace roadknn::test
