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

}  // namespace

Graph Graph::build(Network& network, Direction direction) {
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
