// A private copy of a network's costs and graphs, in which edges can be closed and opened again.
// Copying takes time in proportion to the network, but is done only once for many closures.
#pragma once

#include "core/closures/editable_turns.h"

namespace roadknn {

class Workspace {
 public:
  explicit Workspace(const std::shared_ptr<Network>& open);

  bool is_for(const Network& open) const { return hash_ == open.hash(Dependency::costs); }

  // Opens the edges that were closed before, and closes these, which must be ascending. If it
  // returns false, only the costs are right.
  bool close(const Network& open, std::vector<Edge> edges);

  const std::vector<Edge>& closed() const { return closed_; }
  std::span<const Edge> edges_at(Vertex vertex) const { return edges_at_[vertex]; }

  // Views of the workspace. The arcs of closed edges have become idle.
  std::span<const EdgeCost> costs() const { return costs_.values(); }
  Graph graph(Direction direction) const;

  // Null for the identity.
  EditableTurns* turns() const { return turns_.get(); }

 private:
  ContentHash hash_;
  Lists<Edge> edges_at_;
  EditableArray<EdgeCost> costs_;
  std::vector<EditableLists<Arc>> graphs_;  // of the identity: outbound, and inbound if it differs
  std::unique_ptr<EditableTurns> turns_;
  std::vector<Edge> closed_;
};

}  // namespace roadknn
