#include "core/geometry/ewkb.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <optional>

#include "core/base/error.h"
#include "core/base/types.h"

namespace roadknn {
namespace {

enum Type : uint32_t {
  point = 1,
  line = 2,
  polygon = 3,
  multi_point = 4,
  multi_line = 5,
  multi_polygon = 6,
  collection = 7,
  circular_string = 8,
  compound_curve = 9,
  curve_polygon = 10,
  multi_curve = 11,
  multi_surface = 12,
  polyhedral_surface = 15,
  tin = 16,
  triangle = 17,
};

constexpr uint32_t has_z = 0x80000000;
constexpr uint32_t has_m = 0x40000000;
constexpr uint32_t has_srid = 0x20000000;
constexpr uint32_t type_bits = 0x0fffffff;
constexpr size_t deepest_nesting = 200;  // as in PostGIS's own reader
constexpr uint8_t native_order = std::endian::native == std::endian::little ? 1 : 0;

[[noreturn]] void malformed() { throw Error(Fault::bad_data, "the geometry is malformed"); }

bool is_empty(Point xy) { return std::isnan(xy.x) && std::isnan(xy.y); }

// The bytes that are still to be read.
class Input {
 public:
  explicit Input(std::span<const std::byte> bytes) : rest_(bytes) {}

  // Reads the start of a geometry or of one of its members.
  uint32_t type(size_t depth) {
    check_limit(depth, deepest_nesting, "collections inside one another");
    swap_ = take<uint8_t>() != native_order;
    const auto header = take<uint32_t>();
    const int32_t srid = (header & has_srid) != 0 ? take<int32_t>() : 0;
    if (depth == 0) srid_ = srid;
    extra_bytes_ = sizeof(double) * static_cast<size_t>(std::popcount(header & (has_z | has_m)));
    has_height_ = (header & has_z) != 0;
    return header & type_bits;
  }

  uint32_t count() { return take<uint32_t>(); }

  Point coordinates() {
    const Point xy{take<double>(), take<double>()};
    skip(extra_bytes_);
    return xy;
  }

  // Also appends the point's Z, if it has one.
  Point coordinates(std::vector<double>& heights) {
    if (!has_height_) return coordinates();
    const Point xy{take<double>(), take<double>()};
    heights.push_back(take<double>());
    skip(extra_bytes_ - sizeof(double));
    return xy;
  }

  int32_t srid() const { return srid_; }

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

  std::span<const std::byte> rest_;
  bool swap_ = false, has_height_ = false;
  int32_t srid_ = 0;
  size_t extra_bytes_ = 0;
};

class Output {
 public:
  void type(uint32_t header) {
    put(native_order);
    put(header);
  }

  void type(uint32_t header, int32_t srid) {
    type(header | has_srid);
    put(srid);
  }

  void count(size_t number) { put(static_cast<uint32_t>(number)); }

  void coordinates(std::span<const Point> points) {
    for (const Point xy : points) put(xy);
  }

  std::vector<std::byte> bytes;

 private:
  void put(auto value) {
    bytes.resize(bytes.size() + sizeof value);
    std::memcpy(&bytes[bytes.size() - sizeof value], &value, sizeof value);
  }
};

// Reads points and lines straight into a Shape, and stops at anything else.
class ShapeReader {
 public:
  ShapeReader(Input& input, Shape& shape, bool as_outline)
      : input_(input), shape_(shape), as_outline_(as_outline) {}

  void geometry(size_t depth) {
    switch (input_.type(depth)) {
      case point:
        return one_point();
      case line:
        return one_line();
      case multi_point:
      case multi_line:
      case collection:
        for (auto n = input_.count(); n > 0 && shape_.kind != Shape::Kind::other; --n)
          geometry(depth + 1);
        return;
      case polygon:
        if (as_outline_) return rings();
        [[fallthrough]];
      default:
        // Every other type starts with its number of rings, members or points.
        if (input_.count() > 0) shape_.kind = Shape::Kind::other;
    }
  }

 private:
  void found(Shape::Kind kind) {
    shape_.kind =
        shape_.kind == Shape::Kind::empty || shape_.kind == kind ? kind : Shape::Kind::other;
  }

  void one_point() {
    const size_t heights = shape_.heights.size();
    const Point xy = input_.coordinates(shape_.heights);
    if (is_empty(xy)) return shape_.heights.resize(heights);
    found(as_outline_ ? Shape::Kind::lines : Shape::Kind::points);
    shape_.points.push_back(xy);
    if (as_outline_) shape_.line_ends.push_back(static_cast<uint32_t>(shape_.points.size()));
  }

  void rings() {
    for (auto n = input_.count(); n > 0; --n) one_line();
  }

  void one_line() {
    const uint32_t count = input_.count();
    if (count == 0) return;
    check_limit(shape_.points.size() + count, limits::points_per_line, "points in a line");
    found(Shape::Kind::lines);
    for (uint32_t i = 0; i < count; ++i)
      shape_.points.push_back(input_.coordinates(shape_.heights));
    shape_.line_ends.push_back(static_cast<uint32_t>(shape_.points.size()));
  }

  Input& input_;
  Shape& shape_;
  bool as_outline_;
};

void read_shape(std::span<const std::byte> bytes, Shape& shape, bool as_outline) {
  shape.kind = Shape::Kind::empty;
  shape.points.clear();
  shape.heights.clear();
  shape.line_ends.clear();
  Input input(bytes);
  ShapeReader(input, shape, as_outline).geometry(0);
  shape.srid = input.srid();
  if (shape.heights.size() != shape.points.size()) shape.heights.clear();
}

// Rewrites any geometry as a collection of its parts; see flatten_ewkb().
class Flattener {
 public:
  Flattener(std::span<const std::byte> bytes, bool is_geography)
      : input_(bytes), is_geography_(is_geography) {}

  std::vector<std::byte> run() {
    std::vector<Part> parts;
    read(0, parts);
    if (impossible_) parts = {{line, {*impossible_, *impossible_}}};
    output_.type(collection, input_.srid());
    output_.count(parts.size());
    for (const Part& part : parts) write(part);
    return std::move(output_.bytes);
  }

 private:
  struct Part {
    uint32_t type;
    std::vector<Point> points = {};
    std::vector<Part> members = {};  // rings, or the stretches of a compound curve
  };

  // Appends what is not empty to `parts`.
  void read(size_t depth, std::vector<Part>& parts) {
    Part part{input_.type(depth)};
    switch (part.type) {
      case point:
        if (const Point xy = input_.coordinates(); !is_empty(xy)) add(xy, part.points);
        break;
      case line:
      case circular_string:
        part.points = read_points();
        if (part.type == line && part.points.size() == 1) part.points.push_back(part.points[0]);
        break;
      case polygon:
      case triangle:
        part.type = polygon;
        for (auto n = input_.count(); n > 0; --n)
          if (auto ring = read_points(); !ring.empty())
            part.members.push_back({line, closed(std::move(ring))});
        break;
      case compound_curve:
      case curve_polygon:
        for (auto n = input_.count(); n > 0; --n) read(depth + 1, part.members);
        break;
      case multi_point:
      case multi_line:
      case multi_polygon:
      case multi_curve:
      case multi_surface:
      case polyhedral_surface:
      case tin:
      case collection:
        for (auto n = input_.count(); n > 0; --n) read(depth + 1, parts);
        break;
      default:
        malformed();
    }
    if (!part.points.empty() || !part.members.empty()) parts.push_back(std::move(part));
  }

  std::vector<Point> read_points() {
    std::vector<Point> points;
    for (auto n = input_.count(); n > 0; --n) add(input_.coordinates(), points);
    return points;
  }

  // A geography's lines take the short way round: after 179, the longitude -179 becomes 181.
  void add(Point xy, std::vector<Point>& points) {
    if (!Frame{}.contains(xy)) impossible_ = xy;
    if (!first_) first_ = xy;
    if (is_geography_) xy = degrees_.unwrap(xy, points.empty() ? *first_ : points.back());
    points.push_back(xy);
  }

  // A ring that has gone once round the Earth encloses the nearer pole, and is closed through it.
  std::vector<Point> closed(std::vector<Point> ring) const {
    const Point first = ring.front();
    const Point last = ring.back();
    if (is_geography_ && degrees_.unwrap(last, first) != last) {
      const double pole = std::copysign(90, first.y);
      ring.insert(ring.end(), {{last.x, pole}, {first.x, pole}});
    }
    if (ring.back() != first) ring.push_back(first);
    if (ring.size() < 4) ring.resize(4, first);
    return ring;
  }

  void write(const Part& part) {
    output_.type(part.type);
    if (part.type != point) output_.count(part.points.size() + part.members.size());
    output_.coordinates(part.points);
    for (const Part& member : part.members) {
      if (part.type == polygon) {
        output_.count(member.points.size());
        output_.coordinates(member.points);
      } else {
        write(member);
      }
    }
  }

  static constexpr Frame degrees_{Frame::Kind::geographic};
  Input input_;
  Output output_;
  bool is_geography_;
  std::optional<Point> first_, impossible_;
};

}  // namespace

void read_ewkb(std::span<const std::byte> bytes, Shape& shape) { read_shape(bytes, shape, false); }

void read_outline(std::span<const std::byte> bytes, Shape& shape) {
  read_shape(bytes, shape, true);
}

std::vector<std::byte> flatten_ewkb(std::span<const std::byte> bytes, bool is_geography) {
  return Flattener(bytes, is_geography).run();
}

std::vector<std::byte> write_ewkb(std::span<const Point> points, int32_t srid) {
  Output output;
  output.type(points.size() == 1 ? point : line, srid);
  if (points.size() != 1) output.count(points.size());
  output.coordinates(points);
  return std::move(output.bytes);
}

}  // namespace roadknn
