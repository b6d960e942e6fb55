#include "core/indexes/label_lists.h"

namespace roadknn {

LabelWriter::LabelWriter(size_t node_count, size_t expected_hubs) : places_(node_count) {
  blocks_.reserve(expected_hubs / HubBlock::size + node_count);
}

void LabelWriter::add(Node anchor, std::span<Entry> label) {
  std::ranges::sort(label, {}, &Entry::cost);
  const auto first = static_cast<uint32_t>(blocks_.size());
  for (size_t next = 0; next < label.size();) {
    HubBlock& block = blocks_.emplace_back();
    for (size_t i = 0; i < HubBlock::size; ++i, ++next) {
      block.hubs[i] = label[std::min(next, label.size() - 1)].hub;
      block.costs[i] = next < label.size() ? label[next].cost : unreachable;
    }
  }
  places_[anchor] = {0, first, static_cast<uint32_t>(blocks_.size())};
}

LabelLists LabelWriter::finish(DeadEnds dead_ends) {
  for (Node node = 0; node < places_.size(); ++node) {
    const auto [anchor, cost] = dead_ends.anchor_of(node);
    places_[node] = {cost, places_[anchor].first, places_[anchor].end};
  }
  return {std::move(places_), std::move(blocks_), std::move(dead_ends)};
}

}  // namespace roadknn
