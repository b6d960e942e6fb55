#pragma once

#include "core/base/image.h"
#include "core/base/types.h"

namespace roadknn {

// The fewest nodes of an undirected graph that every path from a source to a sink passes, which may
// be sources and sinks themselves. Gives 2 for those, 0 for the nodes that the sources still reach,
// and 1 for the rest.
std::vector<int32_t> minimum_vertex_cut(const Lists<Node>& graph, std::span<const Node> sources,
                                        std::span<const Node> sinks);

}  // namespace roadknn
