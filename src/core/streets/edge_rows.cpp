#include "core/streets/edge_rows.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <tuple>

#include "core/base/error.h"
#include "core/base/long_vectors.h"
#include "core/base/sort.h"

namespace roadknn {
namespace {

std::string to_text(double number) {
  std::array<char, 32> digits{};
  std::snprintf(digits.data(), digits.size(), "%.10g", number);
  return digits.data();
}

}  // namespace

void EdgeRows::add(const EdgeRow& row, const Shape& shape) {
  check_limit(rows_.size() + 1, limits::edges, "edges in a network");
  check_limit(points_.size() + shape.points.size(), limits::points, "points in a network");

  Entry entry{row, static_cast<uint32_t>(first_point_.size() - 1), 0, 0};
  ContentHash hash =
      mix((row.snappable ? 1 : 0) + (row.local_only ? 2 : 0), static_cast<uint64_t>(row.id));
  hash = mix(mix(hash, static_cast<uint64_t>(row.source)), static_cast<uint64_t>(row.target));
  if (row.source_level != 0 || row.target_level != 0)
    hash = mix(mix(hash, static_cast<uint32_t>(row.source_level)),
               static_cast<uint32_t>(row.target_level));

  uint32_t from = 0;
  for (const uint32_t to : shape.line_ends) {
    for (uint32_t i = from; i < to; ++i) {
      const Point point = shape.points[i];
      const double height = layout.uses_heights && !shape.heights.empty() ? shape.heights[i] : 0;
      if (i > from && point == points_.back() && (heights_.empty() || height == heights_.back()))
        continue;
      push_long(points_, point);
      hash = mix(mix(hash, bits(point.x)), bits(point.y));
      if (!layout.uses_heights) continue;
      push_long(heights_, height);
      hash = mix(hash, bits(height));
    }
    push_long(first_point_, static_cast<uint32_t>(points_.size()));
    hash = mix(hash, 0);
    from = to;
  }
  entry.last_line = static_cast<uint32_t>(first_point_.size() - 1);
  entry.shape = hash;
  push_long(rows_, entry);
}

void EdgeRows::finish() {
  if (layout.has_levels && !layout.has_ends) levels_.resize(points_.size());
  for (Entry& row : rows_) {
    stop::poll();
    check(row);
    if (!levels_.empty()) set_levels(row);
    if (!layout.cost_per_metre) continue;
    const bool has_line = row.first_line < row.last_line;
    const double length = metres(row);
    for (Cost* cost : {&row.cost.forward, &row.cost.backward})
      *cost = has_line && *cost != unreachable ? *cost * length : unreachable;
  }

  sort_long(rows_, [](const Entry& a, const Entry& b) {
    if (a.id != b.id) return a.id < b.id;
    return std::tie(a.source, a.target, a.shape, a.cost.forward, a.cost.backward) <
           std::tie(b.source, b.target, b.shape, b.cost.forward, b.cost.backward);
  });
  for (size_t i = 1; layout.has_ids && i < rows_.size(); ++i)
    if (rows_[i].id == rows_[i - 1].id)
      throw Error(Fault::duplicate_id, "edge id " + to_text(rows_[i].id) + " is repeated",
                  "Give every row its own id, or name another id column when registering.");
}

void EdgeRows::check(const Entry& row) const {
  for (const Cost cost : {row.cost.forward, row.cost.backward})
    if (cost != unreachable && cost > limits::edge_cost)
      throw Error(Fault::over_limit, describe(row) + " costs more than the limit of 1e290",
                  "To close an edge, give it a negative, NULL or infinite cost.");

  for (uint32_t i = first_point_[row.first_line]; i < first_point_[row.last_line]; ++i)
    if (!layout.frame.contains(points_[i]))
      throw Error(Fault::bad_data,
                  describe(row) + " has the point (" + to_text(points_[i].x) + " " +
                      to_text(points_[i].y) + "), which cannot exist in SRID " +
                      std::to_string(layout.frame.srid),
                  "Check the column's SRID, and that longitude comes before latitude.");

  for (uint32_t i = first_point_[row.first_line];
       !heights_.empty() && i < first_point_[row.last_line]; ++i)
    if (!Frame{}.contains({heights_[i], 0}))
      throw Error(Fault::bad_data, describe(row) + " has the height " + to_text(heights_[i]),
                  "Correct it, or register without use_z.");
}

// A point inside a line is on the level of the nearer end.
void EdgeRows::set_levels(const Entry& row) {
  const uint32_t first = first_point_[row.first_line];
  const uint32_t last = first_point_[row.last_line];
  double to_middle = row.source_level != row.target_level ? metres(row) / 2 : 0;
  for (uint32_t i = first; i < last; ++i) {
    levels_[i] = i == first || to_middle > 0 ? row.source_level : row.target_level;
    if (to_middle > 0 && i + 1 < last) to_middle -= metres({&points_[i], 2});
  }
}

EdgeRows EdgeRows::with(std::vector<Insertion> insertions) const {
  sort_long(insertions, [](const Insertion& a, const Insertion& b) {
    return std::tie(a.line, a.before, a.order) < std::tie(b.line, b.before, b.order);
  });
  check_limit(points_.size() + insertions.size(), limits::points, "points in a network");
  EdgeRows result;
  result.layout = layout;
  result.rows_ = rows_;
  result.points_.reserve(points_.size() + insertions.size());
  const auto append = [&](const LinePoint& next) {
    const auto count = static_cast<uint32_t>(result.points_.size());
    if (count > result.first_point_.back() && result.point(count - 1) == next) return;
    result.points_.push_back(next.point);
    if (!heights_.empty()) result.heights_.push_back(next.height);
    if (!levels_.empty()) result.levels_.push_back(next.level);
  };

  auto next = insertions.begin();
  for (uint32_t part = 0; part < line_count(); ++part) {
    stop::poll();
    for (uint32_t i = first_point_[part]; i <= first_point_[part + 1]; ++i) {
      for (; next != insertions.end() && next->line == part && next->before == i; ++next)
        append(next->point);
      if (i < first_point_[part + 1]) append(point(i));
    }
    result.first_point_.push_back(static_cast<uint32_t>(result.points_.size()));
  }
  return result;
}

std::string EdgeRows::describe(const Entry& row) const {
  if (layout.has_ids) return "edge " + to_text(row.id);
  return "the edge in row " + std::to_string(&row - rows_.data() + 1);
}

ContentHash EdgeRows::topology_hash() const {
  ContentHash hash = 0;
  for (const bool flag : {layout.has_ids, layout.has_ends, layout.has_geometry, layout.has_levels,
                          layout.uses_heights})
    hash = mix(hash, flag ? 1 : 0);
  hash = mix(mix(hash, layout.island_size), bits(layout.max_snap_distance));
  hash = mix(hash, static_cast<uint64_t>(layout.frame.kind));
  hash = mix(hash, static_cast<uint64_t>(layout.frame.srid));
  hash = mix(hash, bits(layout.frame.metres_per_unit));
  hash = mix(hash, bits(layout.frame.degrees_per_unit));
  hash = mix(mix(hash, bits(layout.u_turn_cost)), bits(layout.offroad_cost));
  hash = mix(hash, static_cast<uint64_t>(layout.driving_side));
  if (layout.tolerance > 0)
    hash = mix(mix(hash, bits(layout.tolerance)), layout.cost_per_metre ? 1 : 0);
  for (const Entry& row : rows_) {
    stop::poll();
    hash = mix(hash, row.shape);
  }
  return hash;
}

std::span<const double> EdgeRows::heights(std::span<const Point> line) const {
  if (heights_.empty()) return {};
  return {heights_.data() + (line.data() - points_.data()), line.size()};
}

double EdgeRows::metres(std::span<const Point> line) const {
  const std::span<const double> z = heights(line);
  double total = 0;
  for (size_t i = 1; i < line.size(); ++i)
    total += layout.frame.metres(line[i - 1], line[i], z.empty() ? 0 : z[i] - z[i - 1]);
  return total;
}

double EdgeRows::metres(const Entry& row) const {
  double total = 0;
  for (uint32_t part = row.first_line; part < row.last_line; ++part) total += metres(line(part));
  return total;
}

}  // namespace roadknn
