// An edge table as it was read, before it becomes a network.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/base/hash.h"
#include "core/base/types.h"
#include "core/geometry/ewkb.h"

namespace roadknn {

enum class Side : uint8_t { either, left, right };

// What the table has, and the options of its registration.
struct EdgeLayout {
  bool has_ids = true;
  bool has_ends = true;  // if not, lines join wherever they share a coordinate
  bool has_geometry = false;
  bool cost_per_metre = false;  // costs are to be multiplied by the line's length
  uint32_t island_size = 50;
  double max_snap_distance = unreachable;
  Frame frame;
  Cost u_turn_cost = 0;   // `unreachable` forbids U-turns, except at dead ends
  Cost offroad_cost = 0;  // for each metre between a point and the road
  Side driving_side = Side::either;
  bool has_levels = false;    // ends join only on the same level
  double tolerance = 0;       // the metres within which a bare line's loose end joins another line
  bool uses_heights = false;  // the Z of the lines counts
};

// The cost of travelling with and against an edge; `unreachable` where it is closed.
struct EdgeCost {
  Cost forward, backward;

  Cost of(bool is_forward) const { return is_forward ? forward : backward; }
};

struct EdgeRow {
  EdgeId id{};
  VertexId source{}, target{};
  EdgeCost cost{};
  bool snappable = true;
  bool local_only = false;
  int32_t source_level = 0, target_level = 0;
};

// A point of a line. Bare lines join where they have equal ones.
struct LinePoint {
  Point point;
  double height = 0;
  int32_t level = 0;

  bool operator==(const LinePoint&) const = default;
};

// A point to be added to a line, in front of the point that has the index `before`.
struct Insertion {
  uint32_t line, before;
  double order;  // among those that go to the same place
  LinePoint point;
};

class EdgeRows {
 public:
  struct Entry : EdgeRow {
    uint32_t first_line, last_line;
    ContentHash shape;  // of everything but the costs
  };

  EdgeLayout layout;

  // `shape` is empty for a row without geometry. `layout.uses_heights` must be set beforehand.
  void add(const EdgeRow& row, const Shape& shape);

  // Checks the rows and sorts them, so that what is built does not depend on the order of a scan.
  void finish();

  const std::vector<Entry>& rows() const { return rows_; }
  size_t point_count() const { return points_.size(); }
  ContentHash topology_hash() const;

  // One part of a row's geometry: two points or more, unless it has no length.
  std::span<const Point> line(uint32_t index) const {
    return {points_.data() + first_point_[index], points_.data() + first_point_[index + 1]};
  }

  // All points of all lines are numbered. Those of a line run up to first_point(line + 1).
  uint32_t line_count() const { return static_cast<uint32_t>(first_point_.size() - 1); }
  uint32_t first_point(uint32_t line) const { return first_point_[line]; }
  LinePoint point(uint32_t index) const {
    return {points_[index], heights_.empty() ? 0 : heights_[index],
            levels_.empty() ? 0 : levels_[index]};
  }

  // These two take the result of line(), or a stretch of it. Without heights, the first is empty.
  std::span<const double> heights(std::span<const Point> line) const;
  double metres(std::span<const Point> line) const;
  double metres(const Entry& row) const;

  // The same rows, with more points in their lines.
  EdgeRows with(std::vector<Insertion> insertions) const;

 private:
  std::string describe(const Entry& row) const;
  void check(const Entry& row) const;
  void set_levels(const Entry& row);

  std::vector<Entry> rows_;
  std::vector<uint32_t> first_point_{0};
  std::vector<Point> points_;
  std::vector<double> heights_;  // beside the points, if the layout uses heights
  std::vector<int32_t> levels_;  // beside the points of bare lines that have levels
};

}  // namespace roadknn
