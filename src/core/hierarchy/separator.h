#pragma once

#include "core/base/image.h"
#include "core/base/types.h"

namespace roadknn {

// For each node of an undirected graph 0 or 1, its side, or 2 if it is in the separator: a small
// set of nodes that every path between the sides passes. Can be cancelled at any size. METIS sees
// no graph with more than `most_for_metis` nodes and neighbours, which must be 100 or more.
std::vector<int32_t> find_separator(const Lists<Node>& graph, size_t most_for_metis);

}  // namespace roadknn
