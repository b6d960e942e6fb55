// RPHAST's target selection: the part of the hierarchy from which a path can descend to a target,
// copied in the order in which the sweep reads it.
#pragma once

#include "core/hierarchy/hierarchy.h"
#include "core/matrix/matrix_search.h"

namespace roadknn {

struct TargetSubgraph {
  explicit TargetSubgraph(MatrixSetup& setup);

  // A node has the next `arcs_in` links, which come down from its ancestors, and then the next
  // `arcs_out`, which lead to targets.
  struct SweptNode {
    Rank rank;
    uint32_t depth, arcs_in, arcs_out;
  };

  struct SweptLink {
    Cost cost;
    uint32_t other;  // an ancestor's depth, or a target's column
  };

  std::vector<SweptNode> nodes;  // by descending rank
  std::vector<SweptLink> links;
  std::vector<double> lengths;  // beside the links; empty unless they are wanted
};

}  // namespace roadknn
