#include "importer/osmium/osm_file.h"

#include <cstring>
#include <filesystem>
#include <fstream>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/opl_input.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>

#include "importer/base/failure.h"
#include "importer/base/progress.h"
#include "importer/base/text.h"

namespace importer {
namespace {

using ObjectIds = std::vector<std::pair<OsmType, OsmId>>;

// libosmium's name for the format. Downloads often have the wrong ending, or none.
std::string detect_format(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    throw Failure(concat("cannot read ", path, ": ",
                         error ? error.message() : "it is not a file that can be read twice"));
  std::ifstream in(path, std::ios::binary);
  if (!in) throw Failure(concat("cannot read ", path, ": ", std::strerror(errno)));
  std::string start(64, '\0');
  start.resize(in.read(start.data(), std::ssize(start)).gcount());

  if (start.empty()) throw Failure(path + " is empty");
  if (start.find("OSMHeader") != start.npos) return "pbf";
  if (start.starts_with("\x1f\x8b")) return "osm.gz";
  if (start.starts_with("BZh")) return "osm.bz2";
  if (trim(start).starts_with('<') || start.starts_with("\xff\xfe") ||
      start.starts_with("\xfe\xff"))
    return "osm";
  if (path.ends_with(".opl")) return "opl";
  throw Failure(path + " is not an OpenStreetMap file",
                "It should be PBF, or XML that is plain or compressed with gzip or bzip2.");
}

// The editor JOSM saves what was deleted with action="delete", which libosmium does not read.
ObjectIds deleted_in_editor(const osmium::io::File& file) {
  ObjectIds deleted;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr),
                                                                      XML_ParserFree);
  XML_SetUserData(parser.get(), &deleted);
  XML_SetStartElementHandler(parser.get(), [](void* out, const char* name, const char** pairs) {
    const char *id = "", *action = "";
    for (; *pairs != nullptr; pairs += 2) {
      if (std::strcmp(pairs[0], "id") == 0) id = pairs[1];
      if (std::strcmp(pairs[0], "action") == 0) action = pairs[1];
    }
    if (std::strcmp(action, "delete") != 0) return;
    auto type = static_cast<OsmType>(osmium::char_to_item_type(name[0]));
    static_cast<ObjectIds*>(out)->emplace_back(type, std::strtoll(id, nullptr, 10));
  });
  auto input = osmium::io::CompressionFactory::instance().create_decompressor(
      file.compression(), osmium::io::detail::open_for_reading(file.filename()));
  // An error in the XML is left for the pass that reads the objects to report.
  for (std::string data; !(data = input->read()).empty();)
    if (!XML_Parse(parser.get(), data.data(), static_cast<int>(data.size()), false)) break;
  std::sort(deleted.begin(), deleted.end());
  return deleted;
}

// Runs the action, and words what libosmium throws for the user.
void reading(const std::string& path, const std::function<void()>& action) {
  try {
    action();
  } catch (const Failure&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw Failure(
        concat(path, " is truncated, damaged or not an OpenStreetMap file: ", error.what()),
        "Download or export it again.");
  }
}

Location location_of(osmium::Location location) {
  return location.valid() ? Location{location.x(), location.y()} : Location{};
}

// Hands objects to a visitor, through buffers that are used again for each.
class Dispatcher {
 public:
  explicit Dispatcher(const OsmVisitor& visitor) : visitor_(visitor) {}

  void visit(const osmium::OSMObject& object) {
    tags_.clear();
    for (const osmium::Tag& tag : object.tags()) tags_.push_back({tag.key(), tag.value()});

    if (object.type() == osmium::item_type::node) {
      const auto& node = static_cast<const osmium::Node&>(object);
      visitor_.node({node.id(), location_of(node.location())}, tags_);
    } else if (object.type() == osmium::item_type::way) {
      nodes_.clear();
      for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes())
        nodes_.push_back({node.ref(), location_of(node.location())});
      visitor_.way(object.id(), tags_, nodes_);
    } else {
      members_.clear();
      for (const auto& member : static_cast<const osmium::Relation&>(object).members())
        members_.push_back({static_cast<OsmType>(member.type()), member.ref(), member.role()});
      visitor_.relation(object.id(), tags_, members_);
    }
  }

 private:
  const OsmVisitor& visitor_;
  Tags tags_;
  std::vector<NodeRef> nodes_;
  std::vector<Member> members_;
};

// The path is made absolute, because libosmium would download a name that starts like a URL.
osmium::io::File local_file(const std::string& path, const std::string& format) {
  return osmium::io::File(std::filesystem::absolute(path), format);
}

}  // namespace

OsmFile::OsmFile(std::string path) : path_(std::move(path)), format_(detect_format(path_)) {
  reading(path_, [&] {
    osmium::io::File file = local_file(path_, format_);
    osmium::io::Header header = osmium::io::Reader(file, osmium::osm_entity_bits::nothing).header();
    if (header.has_multiple_object_versions())
      throw Failure(path_ + " holds changes or history, and not one state of the map",
                    "Make an extract from it with osmium apply-changes or osmium time-filter.");
    if (format_ == "osm" || (format_.starts_with("osm") && header.get("generator") == "JOSM"))
      deleted_ = deleted_in_editor(file);
  });
}

void OsmFile::read(const std::string& step, const OsmVisitor& visitor) const {
  namespace bits = osmium::osm_entity_bits;
  bits::type wanted = (visitor.node ? bits::node : bits::nothing) |
                      (visitor.way ? bits::way : bits::nothing) |
                      (visitor.relation ? bits::relation : bits::nothing);
  Progress progress(step);
  Dispatcher dispatcher(visitor);
  reading(path_, [&] {
    osmium::io::Reader reader(local_file(path_, format_), wanted, osmium::io::read_meta::no);
    while (osmium::memory::Buffer buffer = reader.read()) {
      for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
        std::pair id(static_cast<OsmType>(object.type()), object.id());
        if (object.visible() && !std::binary_search(deleted_.begin(), deleted_.end(), id))
          dispatcher.visit(object);
      }
      progress.update(reader.offset(), reader.file_size());
    }
    reader.close();
  });
}

}  // namespace importer
