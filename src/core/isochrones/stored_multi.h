// Writes a two-dimensional MultiLineString or MultiPolygon as PostGIS 3 stores it on disk
// ("GSERIALIZED", version 2). By way of EWKB, an isochrone would be copied four more times, and
// PostGIS hears no cancel while it reads one.
//
// The form is a length, three bytes of SRID and one of flags, a box of four floats unless it is
// empty, and then a type and a count for the whole and for each member. Coordinates are aligned.
#pragma once

#include <cmath>
#include <cstring>
#include <limits>

#include "core/isochrones/extent.h"
#include "core/isochrones/outline.h"

namespace roadknn {

class StoredMulti {
 public:
  enum class Of : uint32_t { lines = 2, polygons = 3 };  // the type of a member

  // `paths` are lines or rings.
  static size_t most_bytes(size_t paths, size_t points) {
    return header_bytes + 16 * paths + sizeof(Point) * points;
  }

  // The first four bytes, which are for the length, are left to the host.
  StoredMulti(std::byte* to, Of members, int32_t srid)
      : start_(to), next_(to + header_bytes), members_(members), srid_(std::max(srid, 0)) {}

  // Its other points follow, and then end_line().
  void begin_line(Point first) {
    line_ = next_;
    next_ += 8;
    add(first);
  }

  void end_line() {
    put(line_, members_, static_cast<uint32_t>(static_cast<size_t>(next_ - line_) / sizeof(Point)));
    ++count_;
  }

  // The points of all its rings follow.
  void begin_polygon(const Polygon& rings) {
    put(next_, members_, static_cast<uint32_t>(rings.size()));
    for (const Ring ring : rings) put(next_, ring.count);
    if (rings.size() % 2 == 1) put(next_, uint32_t{0});
    ++count_;
  }

  void add(Point point) {
    put(next_, point);
    box_.include(point);
  }

  // Returns the number of bytes.
  size_t finish() {
    constexpr uint32_t multi = 3;
    constexpr uint8_t version_2 = 0x40;
    constexpr uint8_t has_box = 0x04;
    std::byte* at = start_ + 4;
    for (const int shift : {16, 8, 0}) put(at, static_cast<uint8_t>(srid_ >> shift));
    put(at, static_cast<uint8_t>(count_ > 0 ? version_2 | has_box : version_2));
    if (count_ > 0)
      put(at, below(box_.low.x), above(box_.high.x), below(box_.low.y), above(box_.high.y));
    put(at, static_cast<uint32_t>(members_) + multi, count_);
    return static_cast<size_t>((count_ > 0 ? next_ : at) - start_);
  }

 private:
  static constexpr size_t header_bytes = 32;

  template <class... Values>
  static void put(std::byte*& at, Values... values) {
    ((std::memcpy(at, &values, sizeof values), at += sizeof values), ...);
  }

  static float below(double value) {
    constexpr float largest = std::numeric_limits<float>::max();
    const auto nearest = static_cast<float>(std::clamp<double>(value, -largest, largest));
    return nearest <= value ? nearest : std::nextafter(nearest, -largest);
  }

  static float above(double value) { return -below(-value); }

  std::byte *start_, *next_, *line_ = nullptr;
  Of members_;
  int32_t srid_;
  uint32_t count_ = 0;
  Extent box_;
};

}  // namespace roadknn
