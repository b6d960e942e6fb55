// The units in which nodes are ordered. In the identity each node is a group. Under turn rules the
// nodes of one street are a group, so a separator is a few streets and not a few junctions with all
// their streets (Buchhold, Wagner, Zeitz and Zuendorf, 2020). A group's id comes from the user's
// vertex ids, so a saved order still fits when streets or rules have changed.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

class NodeGroups {
 public:
  using Group = uint32_t;

  explicit NodeGroups(const Network& network);

  size_t size() const { return ids().size(); }
  const IdIndex<VertexId>& ids() const {
    return network_.is_identity() ? network_.topology().vertex_ids : ids_;
  }
  Group of(Node node) const { return network_.is_identity() ? node : of_node_[node]; }

  // The distinct neighbours of every group.
  Lists<Group> neighbours() const;

  // An order of the nodes, from one of the groups.
  std::vector<Node> nodes_in(std::vector<Group> order) const;

 private:
  const Network& network_;
  IdIndex<VertexId> ids_;  // both are empty for the identity
  std::vector<Group> of_node_;
};

}  // namespace roadknn
