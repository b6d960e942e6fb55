// Joins positions on the streets to the search graph. A trip between two positions either stays
// inside one edge, which along() prices, or runs from one of the origin's departures() through the
// graph to one of the target's arrivals(). No other code knows how a position relates to nodes.
#pragma once

#include <optional>

#include "core/graph/network.h"
#include "core/streets/position.h"

namespace roadknn {

// One way of running the length of a street, as a search in some direction sees it.
struct Traversal {
  Dart dart;          // of the edge or of its twin
  Heading heading;    // the traveller's, along the edge
  bool towards_head;  // the search's, which for an inbound search is the opposite
  Cost cost;          // of the whole street

  // The cost between two fractions that are in the traversal's order.
  Cost between(double from, double to) const {
    return from == to ? 0 : (towards_head ? to - from : from - to) * cost;
  }

  double start() const { return towards_head ? 0 : 1; }
  double finish() const { return towards_head ? 1 : 0; }

  // A stretch of `edge`, as one of the edge that is really travelled.
  Leg leg(Edge edge, double from, double to) const {
    return edge_of(dart) == edge ? Leg{edge, from, to} : Leg{edge_of(dart), 1 - from, 1 - to};
  }
};

// The traversals of an edge and its twin. The identity has exactly two, open or not, each on the
// cheaper twin. Under rules there is one for each open dart, since the dearer may be the legal one.
class Traversals {
 public:
  static constexpr size_t most = 4;

  Traversals() = default;
  Traversals(const Network& network, Edge edge, Direction direction) {
    const Edge twin = network.topology().twin(edge);
    for (const bool towards_head : {true, false}) {
      const bool forward = towards_head == (direction == Direction::outbound);
      const auto by = [&](Dart dart) {
        return Traversal{dart, forward ? Heading::forward : Heading::backward, towards_head,
                         network.cost_of(dart)};
      };
      const Traversal own = by(dart_of(edge, forward));
      const Traversal other = twin != none ? by(dart_of(twin, !forward)) : own;
      if (network.is_identity()) {
        all_[size_++] = other.cost < own.cost ? other : own;
        continue;
      }
      if (own.cost != unreachable) all_[size_++] = own;
      if (other.cost != unreachable && twin != none) all_[size_++] = other;
    }
  }

  const Traversal& operator[](size_t index) const { return all_[index]; }
  const Traversal* begin() const { return all_.data(); }
  const Traversal* end() const { return all_.data() + size_; }
  size_t size() const { return size_; }

  // Whether some traversal is open with this heading.
  bool is_open(Heading heading) const {
    return std::ranges::any_of(*this, [&](const Traversal& each) {
      return each.heading == heading && each.cost != unreachable;
    });
  }

  // The cheapest that leads from one point to another at a different fraction, or null.
  const Traversal* cheapest(const EdgePoint& from, const EdgePoint& to) const {
    const Traversal* best = nullptr;
    for (const Traversal& each : *this)
      if (each.towards_head == (from.fraction < to.fraction) && agree(each.heading, from.heading) &&
          agree(each.heading, to.heading) && (best == nullptr || each.cost < best->cost))
        best = &each;
    return best;
  }

  // The cost of a trip between two points of the edge that stays inside it.
  Cost along(const EdgePoint& from, const EdgePoint& to) const {
    const Cost access = from.access_cost + to.access_cost;
    if (from.fraction == to.fraction) return agree(from.heading, to.heading) ? access : unreachable;
    const Traversal* best = cheapest(from, to);
    return best != nullptr ? access + best->between(from.fraction, to.fraction) : unreachable;
  }

  // Where, strictly between two fractions, the traversal `way` and the one before it change places
  // as the cheaper, if they run the same way. cost_at(fraction, way) must be linear in the
  // fraction.
  template <class CostAt>
  std::optional<double> overtaking(size_t way, double start, double end, CostAt cost_at) const {
    if (all_[way].towards_head != all_[way - 1].towards_head) return {};
    const Cost at_start = cost_at(start, way) - cost_at(start, way - 1);
    const Cost at_end = cost_at(end, way) - cost_at(end, way - 1);
    if (!(std::min(at_start, at_end) < 0 && std::max(at_start, at_end) > 0)) return {};
    return start + (end - start) * at_start / (at_start - at_end);
  }

 private:
  std::array<Traversal, most> all_;
  uint32_t size_ = 0;
};

// Calls visit(seed) for the nodes at which a search in `direction` stands when it has run to the
// end of an open dart, each with the cost of the turn between the two. With the direction reversed,
// they are the nodes from which the search can enter the dart.
template <class Visit>
void each_exit(const Network& network, Dart dart, Direction direction, Visit visit) {
  const bool outbound = direction == Direction::outbound;
  if (network.is_identity())
    return visit(Seed{network.topology().head_of(outbound ? dart : opposite(dart)), 0});
  const SearchGraph& graph = network.search_graph();
  if (outbound) return visit(Seed{graph.after[dart], 0});
  for (const Node node : graph.nodes_at(network.topology().tail_of(dart)))
    for (const SearchGraph::Transition& transition : graph.transitions[node])
      if (transition.dart == dart) visit(Seed{node, graph.cost_of(transition)});
}

// Calls visit(seed, leg) for the nodes at which a search in `direction` starts from `position`. The
// leg leads from the position to the node, and its edge is `none` if the two are in one place.
//
// Under rules, no node stands for setting off from a vertex. A route from there starts at the far
// end of each dart that leaves it, and each_edge_point() covers the places on the way.
template <class Visit>
void each_departure(const Network& network, const Position& position, Direction direction,
                    Visit visit) {
  const Cost access = position.access_cost;
  if (position.inside_edge()) {
    for (const Traversal& way : Traversals(network, position.edge, direction)) {
      if (way.cost == unreachable || !agree(way.heading, position.heading)) continue;
      const Cost cost = access + way.between(position.fraction, way.finish());
      each_exit(network, way.dart, direction, [&](Seed exit) {
        visit(Seed{exit.node, cost + exit.cost},
              way.leg(position.edge, position.fraction, way.finish()));
      });
    }
  } else if (network.is_identity()) {
    visit(Seed{position.vertex, access}, Leg{none, 0, 0});
  } else if (const SearchGraph& graph = network.search_graph(); direction == Direction::inbound) {
    for (const Node node : graph.nodes_at(position.vertex))
      visit(Seed{node, access}, Leg{none, 0, 0});
  } else {
    for (const Dart dart : graph.darts_from[position.vertex])
      if (const double from = is_forward(dart) ? 0 : 1; graph.after[dart] != none)
        visit(Seed{graph.after[dart], access + network.cost_of(dart)},
              Leg{edge_of(dart), from, 1 - from});
  }
}

using Seeds = std::vector<Seed>;

// Appends the seeds at which a search in `direction` starts from `position`. There may be none.
inline void add_departures(const Network& network, const Position& position, Direction direction,
                           Seeds& seeds) {
  each_departure(network, position, direction, [&](Seed seed, Leg) { seeds.push_back(seed); });
}

// Appends the seeds from which a search in `direction` reaches `position`.
inline void add_arrivals(const Network& network, const Position& position, Direction direction,
                         Seeds& seeds) {
  add_departures(network, position, reverse(direction), seeds);
}

// The same two, for callers that can spare an allocation.
Seeds departures(const Network& network, const Position& position, Direction direction);
Seeds arrivals(const Network& network, const Position& position, Direction direction);

// Calls visit(point) for each edge inside which a trip to or from `position` may stay. Under rules
// a vertex is a point of all its edges. In the identity it is a node, and needs none.
template <class Visit>
void each_edge_point(const Network& network, const Position& position, Visit visit) {
  if (position.inside_edge()) return visit(position.edge_point());
  if (network.is_identity()) return;
  for (const Dart dart : network.search_graph().darts_from[position.vertex])
    if (const Edge edge = edge_of(dart); network.topology().twin(edge) > edge)
      visit(EdgePoint{edge, Heading::either, is_forward(dart) ? 0.0 : 1.0, position.access_cost});
}

// Calls visit(node) for every node that is a departure or an arrival of `position` under some
// costs, whatever its heading. Any other position inside the same edge gives the same nodes.
template <class Visit>
void each_possible_seed(const Network& network, const Position& position, Visit visit) {
  const SearchGraph& graph = network.search_graph();
  if (position.inside_edge()) {
    const Link link = network.topology().links[position.edge];
    for (const Vertex end : {link.tail, link.head})
      for (const Node node : graph.nodes_at(end)) visit(node);
    return;
  }
  for (const Node node : graph.nodes_at(position.vertex)) visit(node);
  if (network.is_identity()) return;
  for (const Dart dart : graph.darts_from[position.vertex])
    if (graph.after[dart] != none) visit(graph.after[dart]);
}

// The cheapest trip that stays inside one edge. Its leg's edge is `none` if it goes nowhere.
struct DirectTrip {
  Cost cost = unreachable;
  Leg leg{none, 0, 0};
};
DirectTrip along(const Network& network, const Position& from, const Position& to,
                 Direction direction);

}  // namespace roadknn
