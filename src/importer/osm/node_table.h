#pragma once

#include <algorithm>
#include <optional>

#include "importer/base/failure.h"
#include "importer/osmium/osm_file.h"

namespace importer {

using NodeIndex = uint32_t;

// A run of the mentions in a NodeTable: the nodes of one way.
struct NodeRun {
  uint32_t first = 0, count = 0;
};

// The nodes that the wanted ways mention, and no others. Ways are added in one pass over the file;
// then the nodes are numbered, and a later pass gives them their locations.
class NodeTable {
 public:
  // A node that is mentioned twice in a row is kept once.
  NodeRun add(std::span<const NodeRef> nodes) {
    if (mentioned_.size() + nodes.size() > kMaxMentions)
      throw Failure("the ways of this map have more than 2 billion nodes",
                    "Cut out a region with osmium extract.");
    NodeRun run{static_cast<uint32_t>(mentioned_.size()), 0};
    for (const NodeRef& node : nodes) {
      if (run.count > 0 && mentioned_.back().first == node.id) continue;
      mentioned_.emplace_back(node.id, run.first + run.count++);
      if (node.location.known()) located_in_ways_.push_back(node);
    }
    return run;
  }

  void number_nodes() {
    std::sort(mentioned_.begin(), mentioned_.end());
    mentions_.resize(mentioned_.size());
    for (auto [id, position] : mentioned_) {
      if (ids_.empty() || ids_.back() != id) ids_.push_back(id);
      mentions_[position] = static_cast<NodeIndex>(ids_.size() - 1);
    }
    mentioned_ = decltype(mentioned_)();
    locations_.resize(ids_.size());
    for (const NodeRef& node : located_in_ways_) locate(node);
    located_in_ways_ = std::vector<NodeRef>();
  }

  std::optional<NodeIndex> find(OsmId id) const {
    auto found = std::lower_bound(ids_.begin(), ids_.end(), id);
    if (found == ids_.end() || *found != id) return std::nullopt;
    return static_cast<NodeIndex>(found - ids_.begin());
  }

  // Stores the node's location if the node is wanted. In a sorted file this needs no search.
  std::optional<NodeIndex> locate(NodeRef node) {
    bool in_order = (next_ == 0 || ids_[next_ - 1] < node.id) &&
                    (next_ == ids_.size() || node.id <= ids_[next_]);
    if (!in_order) next_ = std::lower_bound(ids_.begin(), ids_.end(), node.id) - ids_.begin();
    if (next_ == ids_.size() || ids_[next_] != node.id) return std::nullopt;
    locations_[next_] = node.location;
    return static_cast<NodeIndex>(next_++);
  }

  size_t size() const { return ids_.size(); }
  OsmId id(NodeIndex node) const { return ids_[node]; }
  Location location(NodeIndex node) const { return locations_[node]; }
  std::span<const NodeIndex> operator[](NodeRun run) const {
    return {mentions_.data() + run.first, run.count};
  }

  // The parts of a way that can be drawn. A clipped extract lacks the nodes beyond its border, and
  // a way that leaves it and comes back must not be joined across the gap.
  std::vector<NodeRun> drawn_parts(NodeRun way) const {
    std::vector<NodeRun> parts;
    for (uint32_t start = way.first, at = start, end = start + way.count; at <= end; at++) {
      if (at < end && locations_[mentions_[at]].known()) continue;
      if (at - start >= 2) parts.push_back({start, at - start});
      start = at + 1;
    }
    return parts;
  }

 private:
  static constexpr size_t kMaxMentions = 2'000'000'000;

  std::vector<std::pair<OsmId, uint32_t>> mentioned_;  // with the place of the mention
  std::vector<NodeRef> located_in_ways_;
  std::vector<NodeIndex> mentions_;
  std::vector<OsmId> ids_;  // ascending
  std::vector<Location> locations_;
  size_t next_ = 0;  // after the node that was located last
};

}  // namespace importer
