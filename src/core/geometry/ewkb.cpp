#include "core/geometry/ewkb.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/base/types.h"

namespace roadknn {
namespace {

enum Type : uint32_t { point = 1, line = 2, multi_point = 4, multi_line = 5, collection = 7 };

constexpr uint32_t has_z = 0x80000000;
constexpr uint32_t has_m = 0x40000000;
constexpr uint32_t has_srid = 0x20000000;
constexpr uint32_t type_bits = 0x0fffffff;
constexpr int deepest_nesting = 16;
constexpr uint8_t native_order = std::endian::native == std::endian::little ? 1 : 0;

[[noreturn]] void malformed() { throw Error(Fault::bad_data, "the geometry is malformed"); }

class Reader {
 public:
  Reader(std::span<const std::byte> bytes, Shape& shape) : rest_(bytes), shape_(shape) {}

  void geometry(int depth) {
    swap_ = take<uint8_t>() != native_order;
    const auto header = take<uint32_t>();
    const int32_t srid = (header & has_srid) != 0 ? take<int32_t>() : 0;
    if (depth == 0) shape_.srid = srid;
    extra_bytes_ = sizeof(double) * static_cast<size_t>(std::popcount(header & (has_z | has_m)));

    switch (header & type_bits) {
      case point:
        return one_point();
      case line:
        return one_line();
      case multi_point:
      case multi_line:
      case collection:
        if (depth == deepest_nesting) malformed();
        for (auto n = take<uint32_t>(); n > 0 && shape_.kind != Shape::Kind::other; --n)
          geometry(depth + 1);
        return;
      default:
        // Every other type starts with its number of rings, members or points.
        if (take<uint32_t>() > 0) shape_.kind = Shape::Kind::other;
    }
  }

 private:
  void skip(size_t size) {
    if (rest_.size() < size) malformed();
    rest_ = rest_.subspan(size);
  }

  template <class T>
  T take() {
    const std::byte* at = rest_.data();
    skip(sizeof(T));
    std::array<std::byte, sizeof(T)> raw{};
    std::memcpy(raw.data(), at, sizeof(T));
    if (swap_) [[unlikely]]
      std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }

  Point coordinates() {
    const Point xy{take<double>(), take<double>()};
    skip(extra_bytes_);
    return xy;
  }

  void found(Shape::Kind kind) {
    shape_.kind =
        shape_.kind == Shape::Kind::empty || shape_.kind == kind ? kind : Shape::Kind::other;
  }

  void one_point() {
    const Point xy = coordinates();
    if (std::isnan(xy.x) && std::isnan(xy.y)) return;  // POINT EMPTY
    found(Shape::Kind::points);
    shape_.points.push_back(xy);
  }

  void one_line() {
    const auto count = take<uint32_t>();
    if (count == 0) return;
    check_limit(shape_.points.size() + count, limits::points_per_line, "points in a line");
    found(Shape::Kind::lines);
    for (uint32_t i = 0; i < count; ++i) shape_.points.push_back(coordinates());
    shape_.line_ends.push_back(static_cast<uint32_t>(shape_.points.size()));
  }

  std::span<const std::byte> rest_;
  Shape& shape_;
  bool swap_ = false;
  size_t extra_bytes_ = 0;
};

}  // namespace

void read_ewkb(std::span<const std::byte> bytes, Shape& shape) {
  shape.kind = Shape::Kind::empty;
  shape.points.clear();
  shape.line_ends.clear();
  Reader(bytes, shape).geometry(0);
}

std::vector<std::byte> write_ewkb(std::span<const Point> points, int32_t srid) {
  std::vector<std::byte> bytes;
  const auto put = [&](auto value) {
    bytes.resize(bytes.size() + sizeof value);
    std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
  };
  put(native_order);
  put((points.size() == 1 ? point : line) | has_srid);
  put(srid);
  if (points.size() != 1) put(static_cast<uint32_t>(points.size()));
  for (const Point xy : points) put(xy);
  return bytes;
}

}  // namespace roadknn
