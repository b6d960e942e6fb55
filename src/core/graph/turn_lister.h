// The turns of one junction at a time, for editing a search graph when some edges close.
#pragma once

#include "core/graph/search_graph.h"

namespace roadknn {

// A transition with its tail, and the cost of turning.
struct Turn {
  Node tail, head;
  Dart dart;
  Cost cost;

  auto operator<=>(const Turn&) const = default;
};

class TurnLister {
 public:
  // Nodes have the numbers that SearchGraph::build() gives them for `edges` as they are now. Edges
  // may close later. The arguments must outlive the lister.
  static std::unique_ptr<TurnLister> make(const Topology& topology, std::span<const EdgeCost> edges,
                                          const TurnRules& rules);
  virtual ~TurnLister() = default;

  // The legal turns at a vertex, by ascending tail. Nothing if one leads to a state without a node.
  virtual std::optional<std::vector<Turn>> turns_at(Vertex vertex) = 0;
};

}  // namespace roadknn
