#pragma once

#include "core/base/prefetch.h"
#include "core/graph/network.h"

namespace roadknn {

struct Arc {
  Cost cost;
  Node head;
  Dart dart;  // as the search follows it; inbound, the traveller goes the opposite way
};

// The arcs of the search graph with their costs, by the node that a search leaves along them. The
// inbound graph has every arc reversed.
struct Graph {
  static constexpr PartInfo info{"graph", Dependency::costs, true};
  static Graph build(Network& network, Direction direction);

  // The outbound graph of the vertices, as if there were no rules.
  static Graph of_streets(const Network& network);

  Lists<Arc> out;

  size_t node_count() const { return out.size(); }

  std::span<const Arc> arcs_from(Node node) const { return out[node]; }

  // For a node that has just been queued, and will be settled after many others.
  [[gnu::always_inline]] void prefetch(Node node) const { prefetch_ends(out[node]); }

  auto fields() { return std::tie(out); }
};

}  // namespace roadknn
