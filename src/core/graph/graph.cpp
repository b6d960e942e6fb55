#include "core/graph/graph.h"

namespace roadknn {
namespace {

template <class Emit>
void emit_arcs(SearchLink link, Direction direction, Emit& emit) {
  if (direction == Direction::inbound) std::swap(link.cost.forward, link.cost.backward);
  const auto [forward, backward] = link.cost;
  if (forward != unreachable) emit(link.tail, {forward, link.head, link.dart});
  if (backward != unreachable) emit(link.head, {backward, link.tail, opposite(link.dart)});
}

// Under rules the links are single arcs in the order of their tails, so one pass is enough.
Graph in_order_of_links(const Network& network) {
  std::vector<uint32_t> first;
  std::vector<Arc> arcs;
  first.reserve(network.node_count() + 1);
  arcs.reserve(network.link_count());
  network.each_link([&](const SearchLink& link) {
    while (first.size() <= link.tail) first.push_back(static_cast<uint32_t>(arcs.size()));
    if (link.cost.forward != unreachable) arcs.push_back({link.cost.forward, link.head, link.dart});
  });
  first.resize(network.node_count() + 1, static_cast<uint32_t>(arcs.size()));
  return {{std::move(first), std::move(arcs)}};
}

}  // namespace

Graph Graph::build(Network& network, Direction direction) {
  if (!network.is_identity() && direction == Direction::outbound) return in_order_of_links(network);
  return {Lists<Arc>::gather(network.node_count(), [&](auto emit) {
    network.each_link([&](const SearchLink& link) { emit_arcs(link, direction, emit); });
  })};
}

Graph Graph::of_streets(const Network& network) {
  return {Lists<Arc>::gather(network.topology().vertex_count(), [&](auto emit) {
    network.each_edge([&](const SearchLink& link) { emit_arcs(link, Direction::outbound, emit); });
  })};
}

}  // namespace roadknn
