// Where on the streets something is.
#pragma once

#include "core/streets/topology.h"

namespace roadknn {

// The direction along its edge in which a traveller must be going to stop at a place or leave it.
enum class Heading : uint8_t { either, forward, backward };

constexpr Heading opposite(Heading heading) {
  if (heading == Heading::either) return heading;
  return heading == Heading::forward ? Heading::backward : Heading::forward;
}

constexpr bool agree(Heading a, Heading b) {
  return a == b || a == Heading::either || b == Heading::either;
}

// A position as seen from one edge. Unlike a position, it may be at either end of that edge.
struct EdgePoint {
  Edge edge;
  Heading heading;
  double fraction;
  Cost access_cost;
};

// A vertex, or a point strictly inside an edge. Of two twins, it names the one with the lower
// index.
struct Position {
  Vertex vertex = none;
  Edge edge = none;
  double fraction = 0;
  Cost access_cost =
      0;  // paid by every trip that starts or ends here: the way to the road, a delay
  Heading heading = Heading::either;

  static Position at(Vertex vertex) { return {vertex}; }

  static Position on(const Topology& topology, Edge edge, double fraction,
                     Heading heading = Heading::either) {
    if (const Edge twin = topology.twin(edge); twin < edge) {
      edge = twin;
      fraction = 1 - fraction;
      heading = opposite(heading);
    }
    if (fraction <= 0) return at(topology.links[edge].tail);
    if (fraction >= 1) return at(topology.links[edge].head);
    return {none, edge, fraction, 0, heading};
  }

  bool inside_edge() const { return edge != none; }

  // Needs it to be inside an edge.
  EdgePoint edge_point() const { return {edge, heading, fraction, access_cost}; }
};

// A stretch of one edge, between two fractions of it.
struct Leg {
  Edge edge;
  double from, to;
};

}  // namespace roadknn
