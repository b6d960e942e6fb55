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
};

class EdgeRows {
 public:
  struct Entry : EdgeRow {
    uint32_t first_line, last_line;
    ContentHash shape;  // of everything but the costs
  };

  EdgeLayout layout;

  // `shape` is empty for a row without geometry.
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

  double metres(std::span<const Point> line) const;
  double metres(const Entry& row) const;

 private:
  std::string describe(const Entry& row) const;
  void check(const Entry& row) const;

  std::vector<Entry> rows_;
  std::vector<uint32_t> first_point_{0};
  std::vector<Point> points_;
};

}  // namespace roadknn
