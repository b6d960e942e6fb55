#pragma once

#include <map>
#include <optional>

#include "importer/osmium/osm_file.h"

namespace importer {

// A list of tags to look for. "key=value" is that tag, "key=start*" any value that starts so, and
// "key" alone any value.
class TagSet {
 public:
  void add(std::string_view pattern) {
    size_t sign = pattern.find('=');
    values_[std::string(pattern.substr(0, sign))].emplace_back(
        sign == pattern.npos ? "*" : pattern.substr(sign + 1));
  }

  bool empty() const { return values_.empty(); }

  bool has(Tag tag) const {
    auto found = values_.find(tag.key);
    if (found == values_.end()) return false;
    for (std::string_view value : found->second)
      if (value.ends_with('*') ? tag.value.starts_with(value.substr(0, value.size() - 1))
                               : tag.value == value)
        return true;
    return false;
  }

  bool matches(const Tags& tags) const {
    for (const Tag& tag : tags)
      if (has(tag)) return true;
    return false;
  }

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

using NamedNumbers = std::map<std::string, double, std::less<>>;

// A number for each of some tags, such as a speed for highway=primary.
struct TagNumbers {
  struct Match {
    Tag tag;
    double number;
  };

  // Of the tags that have a number, the one with the lowest.
  std::optional<Match> lowest(const Tags& tags) const {
    std::optional<Match> best;
    for (const auto& [key, numbers] : by_key) {
      auto found = numbers.find(tags.get(key));
      if (found != numbers.end() && (!best || found->second < best->number))
        best = {{key, found->first}, found->second};
    }
    return best;
  }

  std::map<std::string, NamedNumbers> by_key;
};

}  // namespace importer
