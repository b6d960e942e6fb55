#include "core/indexes/dead_ends.h"

#include <numeric>

namespace roadknn {
namespace {

// Removes the nodes that have one neighbour left, in rounds. Sets that neighbour as the parent, and
// returns the nodes in the order of their removal.
std::vector<Node> peel_leaves(const Lists<Node>& neighbours, std::vector<Node>& parents) {
  std::vector<size_t> degree(neighbours.size());
  std::vector<Node> leaves;
  for (Node node = 0; node < neighbours.size(); ++node) {
    degree[node] = neighbours[node].size();
    if (degree[node] == 1) leaves.push_back(node);
  }
  const auto remains = [&](Node node) { return parents[node] == node; };
  std::vector<Node> removed;
  for (size_t round = 0; round < DeadEnds::most_depth; ++round)
    for (const Node leaf : std::exchange(leaves, {})) {
      stop::poll();
      if (degree[leaf] == 0) continue;  // the last node of a network that is a tree
      const Node parent = *std::ranges::find_if(neighbours[leaf], remains);
      parents[leaf] = parent;
      removed.push_back(leaf);
      if (--degree[parent] == 1) leaves.push_back(parent);
    }
  return removed;
}

}  // namespace

DeadEnds DeadEnds::of(const Network& network, Direction direction) {
  std::vector<Node> parent(network.node_count());
  std::iota(parent.begin(), parent.end(), 0);
  const std::vector<Node> removed = peel_leaves(network.neighbours(), parent);

  std::vector<Cost> to_parent(parent.size());
  for (const Node node : removed) to_parent[node] = unreachable;
  network.each_link([&](const SearchLink& link) {
    auto [forward, backward] = link.cost;
    if (direction == Direction::inbound) std::swap(forward, backward);
    if (parent[link.tail] == link.head)
      to_parent[link.tail] = std::min(to_parent[link.tail], forward);
    if (parent[link.head] == link.tail)
      to_parent[link.head] = std::min(to_parent[link.head], backward);
  });
  return {std::move(parent), std::move(to_parent)};
}

NodeCost DeadEnds::anchor_of(Node node) const {
  Cost cost = 0;
  for (; !is_anchor(node); node = parent[node]) cost += to_parent[node];
  return {node, cost};
}

Cost DeadEnds::within(Node from, Node to, const DeadEnds& reversed) const {
  const auto depth = [&](Node node) {
    int steps = 0;
    for (; !is_anchor(node); node = parent[node]) ++steps;
    return steps;
  };
  Cost cost = 0;
  for (int deeper = depth(from) - depth(to); from != to;) {
    if (deeper >= 0) {
      cost += to_parent[std::exchange(from, parent[from])];
      --deeper;
    } else {
      cost += reversed.to_parent[std::exchange(to, parent[to])];
      ++deeper;
    }
  }
  return cost;
}

}  // namespace roadknn
