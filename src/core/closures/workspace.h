// A private copy of a network's costs and graph, in which edges can be closed and opened again.
// Copying takes time in proportion to the network, but is done only once for many closures.
#pragma once

#include "core/graph/graph.h"

namespace roadknn {

class Workspace {
 public:
  explicit Workspace(Network& open);

  bool is_for(const Network& open) const { return hash_ == open.hash(Dependency::costs); }

  // Opens the edges that were closed before, and closes these, which must be ascending.
  void close(const Network& open, std::vector<Edge> edges);

  const std::vector<Edge>& closed() const { return closed_; }
  std::span<const Edge> edges_at(Vertex vertex) const { return edges_at_[vertex]; }

  // Views of the workspace. Only the identity has a graph here. In it, the arc of a closed edge has
  // become a loop of infinite cost.
  std::span<const EdgeCost> costs() const { return costs_; }
  Graph graph(Direction direction) const;

 private:
  struct EditableGraph {
    std::vector<uint32_t> first;
    std::vector<Arc> arcs;
    std::vector<std::pair<uint32_t, Arc>> replaced;  // where each closed arc was, and what it was
  };

  ContentHash hash_;
  Lists<Edge> edges_at_;
  std::vector<EdgeCost> costs_;
  std::vector<EditableGraph> graphs_;  // outbound, and inbound if that differs
  std::vector<Edge> closed_;
};

}  // namespace roadknn
