// Where on the network something is, and how it connects to the vertices. Algorithms see only
// those vertices; travel that stays inside one edge is the business of along().
#pragma once

#include "core/graph/network.h"

namespace roadknn {

// A vertex, or a spot strictly inside an edge. Of two twins, it names the one with the lower index.
struct Position {
  Vertex vertex = none;
  Edge edge = none;
  double fraction = 0;

  static Position at(Vertex vertex) { return {vertex}; }

  static Position on(const Topology& topology, Edge edge, double fraction) {
    if (const Edge twin = topology.twin(edge); twin < edge) {
      edge = twin;
      fraction = 1 - fraction;
    }
    if (fraction <= 0) return at(topology.links[edge].tail);
    if (fraction >= 1) return at(topology.links[edge].head);
    return {none, edge, fraction};
  }

  bool inside_edge() const { return edge != none; }
};

// What a search in `direction` pays for an edge or its twin, towards the head and the tail.
inline EdgeCost street_cost(const Network& network, Edge edge, Direction direction) {
  EdgeCost cost = network.costs().edges[edge];
  if (const Edge twin = network.topology().twin(edge); twin != none) {
    cost.forward = std::min(cost.forward, network.costs().edges[twin].backward);
    cost.backward = std::min(cost.backward, network.costs().edges[twin].forward);
  }
  if (direction == Direction::inbound) std::swap(cost.forward, cost.backward);
  return cost;
}

// No more than two ends; both are the same vertex on a loop.
class Ends {
 public:
  void add(Vertex vertex, Cost cost) {
    if (cost != unreachable) ends_[size_++] = {vertex, cost};
  }

  const End* begin() const { return ends_.data(); }
  const End* end() const { return ends_.data() + size_; }
  size_t size() const { return size_; }

 private:
  std::array<End, 2> ends_{};
  uint32_t size_ = 0;
};

// The vertices at which a search in `direction` starts from `position`.
inline Ends departures(const Network& network, Position position, Direction direction) {
  Ends ends;
  if (!position.inside_edge()) {
    ends.add(position.vertex, 0);
    return ends;
  }
  const Link link = network.topology().links[position.edge];
  const EdgeCost cost = street_cost(network, position.edge, direction);
  ends.add(link.head, (1 - position.fraction) * cost.forward);
  ends.add(link.tail, position.fraction * cost.backward);
  return ends;
}

// The vertices from which a search in `direction` reaches `position`.
inline Ends arrivals(const Network& network, Position position, Direction direction) {
  return departures(network, position, reverse(direction));
}

// The cost between two fractions of an edge that costs `street`.
inline Cost along(EdgeCost street, double from, double to) {
  if (from == to) return 0;
  return from < to ? (to - from) * street.forward : (from - to) * street.backward;
}

// The cost for a search in `direction` to get between two positions without touching a vertex.
inline Cost along(const Network& network, Position from, Position to, Direction direction) {
  if (!from.inside_edge() || from.edge != to.edge) return unreachable;
  return along(street_cost(network, from.edge, direction), from.fraction, to.fraction);
}

}  // namespace roadknn
