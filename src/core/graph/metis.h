// METIS, made safe to call from a backend. Graphs are undirected, with no loops or repeated
// neighbours. A call cannot be cancelled, and gives the same result every time.
#pragma once

#include "core/base/image.h"
#include "core/base/types.h"

namespace roadknn::metis {

// The graph on `members`, numbered by their place in it. `scratch` has one `none` for each node
// of `graph`, before and after.
Lists<Node> subgraph(const Lists<Node>& graph, std::span<const Node> members,
                     std::vector<Node>& scratch);

// The nodes in nested-dissection order.
std::vector<int32_t> order(const Lists<Node>& graph);

// For each node 0 or 1, its side, or 2 if it is in the separator.
std::vector<int32_t> separate(const Lists<Node>& graph);

// What the nodes and arcs of a coarsened graph stand for. Both are empty if every weight is 1.
struct Weights {
  std::vector<int32_t> nodes, arcs;

  int32_t of_node(Node node) const { return nodes.empty() ? 1 : nodes[node]; }
  int32_t of_arc(uint32_t arc) const { return arcs.empty() ? 1 : arcs[arc]; }
};

// For each node 0 or 1, its side, cutting little weight. The sides are of about one weight.
std::vector<int32_t> bisect(const Lists<Node>& graph, const Weights& weights);

// For each node its part, cutting few edges. Parts are of about one size, but some may be empty.
std::vector<int32_t> partition(const Lists<Node>& graph, int32_t parts);

}  // namespace roadknn::metis
