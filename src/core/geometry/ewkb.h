// Reads and writes PostGIS's extended well-known binary. The input is never trusted.
#pragma once

#include <span>
#include <vector>

#include "core/geometry/frame.h"

namespace roadknn {

// The points or lines of one geometry, without M. Empty members are left out.
struct Shape {
  enum class Kind {
    empty,
    points,
    lines,
    other,  // areas, curves and mixtures; their coordinates are not read
  };

  Kind kind = Kind::empty;
  int32_t srid = 0;
  std::vector<Point> points;
  std::vector<double> heights;      // beside `points`; empty if the geometry has no Z
  std::vector<uint32_t> line_ends;  // where each line stops in `points`
};

// Overwrites `shape`, reusing its memory. Throws Error if the bytes are malformed.
void read_ewkb(std::span<const std::byte> bytes, Shape& shape);

// The same, but everything that is not a curve becomes lines: an area its rings, and a point a line
// of one point.
void read_outline(std::span<const std::byte> bytes, Shape& shape);

// The same geometry in a form that PostGIS and GEOS handle safely: one two-dimensional collection
// of points, lines, curves and areas, none of them empty or a collection itself, with every ring
// closed. (GEOS crashes on some empty members.) A geography is laid out on the plane without a jump
// at the antimeridian. If a coordinate is infinite, NaN or absurd, the result is a line at that one
// point.
std::vector<std::byte> flatten_ewkb(std::span<const std::byte> bytes, bool is_geography);

// A Point for one point, and a LineString for any other number.
std::vector<std::byte> write_ewkb(std::span<const Point> points, int32_t srid);

}  // namespace roadknn
