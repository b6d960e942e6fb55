#pragma once

#include <bit>
#include <cstdint>
#include <string>

namespace importer {

// Builds a geometry in PostGIS's extended well-known binary, as the hexadecimal that COPY takes.
class Ewkb {
 public:
  enum Type : uint32_t { kPoint = 1, kLineString, kPolygon, kMultiPoint, kMultiLineString };

  Ewkb(Type type, uint32_t srid) {
    part(type | kHasSrid);
    append(srid, 4);
  }

  // Starts a member of a collection.
  Ewkb& part(uint32_t type) { return append(kLittleEndian, 1).append(type, 4); }

  // The number of points, rings or members that follow.
  Ewkb& count(size_t count) { return append(count, 4); }

  Ewkb& point(double x, double y) {
    return append(std::bit_cast<uint64_t>(x), 8).append(std::bit_cast<uint64_t>(y), 8);
  }

  const std::string& hex() const { return hex_; }

 private:
  static constexpr uint32_t kHasSrid = 0x20000000, kLittleEndian = 1;

  Ewkb& append(uint64_t value, int bytes) {
    for (; bytes > 0; bytes--, value >>= 8) {
      hex_ += "0123456789ABCDEF"[value >> 4 & 15];
      hex_ += "0123456789ABCDEF"[value & 15];
    }
    return *this;
  }

  std::string hex_;
};

}  // namespace importer
