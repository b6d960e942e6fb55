#pragma once

#include "core/base/prefetch.h"
#include "core/graph/network.h"

namespace roadknn {

struct Arc {
  Cost cost;
  Vertex head;
  Edge edge;
};

// The open directions of the edges, by the vertex that a search leaves along them. Loops are left
// out, since no shortest path has one.
struct Graph {
  static constexpr PartInfo info{"graph", Dependency::costs, true};
  static Graph build(Network& network, Direction direction);

  Lists<Arc> out;

  size_t vertex_count() const { return out.size(); }

  // For a vertex that has just been queued, and will be settled after many others.
  [[gnu::always_inline]] void prefetch(Vertex vertex) const { prefetch_ends(out[vertex]); }

  auto fields() { return std::tie(out); }
};

}  // namespace roadknn
