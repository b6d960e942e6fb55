// Reading an OpenStreetMap file. libosmium takes long to compile, so it stays behind this header.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace importer {

using OsmId = int64_t;
enum class OsmType : uint8_t { kNode = 1, kWay, kRelation };

// In OpenStreetMap's unit, a ten-millionth of a degree.
struct Location {
  static constexpr int32_t kUnknown = INT32_MAX;
  int32_t x = kUnknown, y = kUnknown;

  bool known() const { return x != kUnknown; }
  double lon() const { return x / 1e7; }
  double lat() const { return y / 1e7; }
};

struct Tag {
  std::string_view key, value;
};

struct Tags : std::vector<Tag> {
  // The key's value, or an empty one.
  std::string_view get(std::string_view key) const {
    for (const Tag& tag : *this)
      if (tag.key == key) return tag.value;
    return {};
  }
};

// A node, or a way's mention of one. Few files give the location there too.
struct NodeRef {
  OsmId id;
  Location location;
};

struct Member {
  OsmType type;
  OsmId id;
  std::string_view role;
};

// Only the kinds of object that have a function are read. Arguments last until it returns.
struct OsmVisitor {
  std::function<void(NodeRef, const Tags&)> node = nullptr;
  std::function<void(OsmId, const Tags&, std::span<const NodeRef>)> way = nullptr;
  std::function<void(OsmId, const Tags&, std::span<const Member>)> relation = nullptr;
};

class OsmFile {
 public:
  // Tells the format from the first bytes, and checks the header.
  explicit OsmFile(std::string path);

  // One pass over the file, in its own order, without the objects that are marked as deleted.
  void read(const std::string& step, const OsmVisitor& visitor) const;

 private:
  std::string path_, format_;
  std::vector<std::pair<OsmType, OsmId>> deleted_;  // sorted
};

}  // namespace importer
