// Writes a MultiLineString or a MultiPolygon as EWKB, one member at a time.
#pragma once

#include <bit>
#include <cstring>

#include "core/base/error.h"
#include "core/isochrones/outline.h"

namespace roadknn {

class MultiEwkb {
 public:
  enum class Of : uint32_t { lines = 2, polygons = 3 };  // the type of a member

  void start(Of members, int32_t srid) {
    constexpr uint32_t multi = 3;
    constexpr uint32_t has_srid = 0x20000000;
    bytes_.clear();
    count_ = 0;
    put(byte_order, (static_cast<uint32_t>(members) + multi) | has_srid, srid, count_);
  }

  // Makes room for up to that many lines and points. Growing would copy megabytes several times.
  void reserve(size_t lines, size_t points) {
    bytes_.reserve(std::min(most_bytes, bytes_.size() + 9 * lines + sizeof(Point) * points));
  }

  void add(std::span<const Point> line) {
    put(byte_order, Of::lines);
    put_points(line);
    count_member();
  }

  void add(const Polygon& polygon) {
    put(byte_order, Of::polygons, static_cast<uint32_t>(polygon.size()));
    for (const Ring& ring : polygon) put_points(ring);
    count_member();
  }

  std::span<const std::byte> bytes() const { return bytes_; }

 private:
  static constexpr uint8_t byte_order = std::endian::native == std::endian::little ? 1 : 0;
  static constexpr size_t count_offset = 9;

  // Two of these must fit in a row, which PostgreSQL limits to 1 GB.
  static constexpr size_t most_bytes = 400'000'000;

  void append(const void* from, size_t size) {
    check_limit(bytes_.size() + size, most_bytes, "bytes in an isochrone");
    const auto* first = static_cast<const std::byte*>(from);
    bytes_.insert(bytes_.end(), first, first + size);
  }

  template <class... Values>
  void put(Values... values) {
    (append(&values, sizeof values), ...);
  }

  void put_points(std::span<const Point> points) {
    put(static_cast<uint32_t>(points.size()));
    append(points.data(), points.size_bytes());
  }

  void count_member() {
    ++count_;
    std::memcpy(&bytes_[count_offset], &count_, sizeof count_);
  }

  std::vector<std::byte> bytes_;
  uint32_t count_ = 0;
};

}  // namespace roadknn
