#include "core/indexes/hiti.h"

#include "core/indexes/partition.h"

namespace roadknn {
namespace {

const HiTi& require_hiti(Network& network, Direction direction) {
  Partition::require(network);
  return network.get<HiTi>(direction);
}

}  // namespace

// A subgraph is named by its first node.
HiTi HiTi::build(Network& network, Direction direction) {
  const Partition& partition = network.get<Partition>();
  std::vector<Node> first_node(tree::first_on(level + 1), none);
  std::vector<uint32_t> subgraph;
  for (Node node = 0; node < network.node_count(); ++node) {
    Node& first = first_node[partition.cell(node, std::min(level, partition.depth))];
    first = std::min(first, node);
    subgraph.push_back(first);
  }
  return {CellShortcuts::of(network.get<Graph>(direction), std::move(subgraph), "ier_hiti")};
}

HiTiSearch::HiTiSearch(Network& network, Direction direction, Counters& counters)
    : subgraphs_(require_hiti(network, direction).subgraphs),
      graph_(network.get<Graph>(direction)),
      line_(network.get<StraightLine>()),
      counters_(counters),
      has_target_(graph_.node_count()),
      distances_(graph_.node_count()),
      to_target_(graph_.node_count()),
      queue_(counters) {}

Cost HiTiSearch::cost(std::span<const Seed> origin, std::span<const Seed> target, Cost limit) {
  using Arrival = CellShortcuts::Arrival;
  if (target.empty()) return unreachable;
  has_target_.clear();
  to_target_.clear();
  distances_.clear();
  queue_.clear();
  for (const Seed& seed : target) {
    has_target_.insert(subgraphs_.cell[seed.node]);
    to_target_.improve(seed.node, seed.cost);
  }

  const Destination destination = line_.destination(target);
  Cost best = unreachable;
  const auto reach = [&](Node node, Cost cost, Arrival arrival) {
    if (!distances_.improve(node, cost)) return;
    if (has_target_[subgraphs_.cell[node]]) {
      arrival = Arrival::inside;
      best = std::min(best, cost + to_target_[node]);
    }
    queue_.push({cost + line_.bound(node, destination), cost, node, arrival});
  };
  for (const Seed& seed : origin) reach(seed.node, seed.cost, Arrival::inside);

  while (queue_.top_key() < best && queue_.top_key() <= limit) {
    stop::poll();
    const Entry at = queue_.pop();
    if (at.cost > distances_[at.node]) continue;
    ++counters_.settled;
    subgraphs_.each_step(graph_, at.node, at.arrival, [&](Node head, Cost cost, Arrival arrival) {
      reach(head, at.cost + cost, arrival);
    });
  }
  return std::min(best, queue_.top_key());
}

}  // namespace roadknn
