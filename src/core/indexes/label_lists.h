// What hub labels and highway labels are both stored as: for each node, a list of hubs with the
// cost to each. A list is in ascending cost, so a query stops reading where the hubs get farther
// than the best path that it has found. Nodes on dead ends use the list of their anchor.
#pragma once

#include "core/indexes/dead_ends.h"

namespace roadknn {

// The last block of a label is padded with its last hub, at the cost `unreachable`.
struct HubBlock {
  static constexpr size_t size = 4;

  uint32_t hubs[size];
  Cost costs[size];
};

struct LabelLists {
  // Nodes have the same `first` exactly if they have the same anchor.
  struct Place {
    Cost to_anchor;
    uint32_t first, end;  // in `blocks`
  };

  Array<Place> places;  // by node
  Array<HubBlock> blocks;
  DeadEnds dead_ends;

  std::span<const HubBlock> label(const Place& place) const {
    return blocks.slice(place.first, place.end);
  }

  auto fields() { return std::tie(places, blocks, dead_ends); }
};

class LabelWriter {
 public:
  struct Entry {
    Cost cost;
    uint32_t hub;
  };

  LabelWriter(size_t node_count, size_t expected_hubs);

  size_t hub_count() const { return blocks_.size() * HubBlock::size; }

  // Every anchor needs a label, with one hub at least. This sorts it.
  void add(Node anchor, std::span<Entry> label);

  LabelLists finish(DeadEnds dead_ends);

 private:
  std::vector<LabelLists::Place> places_;
  std::vector<HubBlock> blocks_;
};

}  // namespace roadknn
