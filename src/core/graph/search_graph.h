// The graph that algorithms and indexes search. Its nodes are the states that a route can be in,
// and each arc follows one dart, so every path in it is a legal route and every legal route is a
// path.
//
// Where any way on is allowed from every junction, the state is just the junction: nodes are
// vertices, arcs are darts, and nothing is stored here. That is the *identity*. Under turn rules,
// U-turn costs or local-only streets, a junction has a node for each way of arriving that matters.
#pragma once

#include <ranges>

#include "core/streets/topology.h"
#include "core/streets/turn_rules.h"

namespace roadknn {

struct SearchGraph {
  static constexpr PartInfo info{"search_graph", Dependency::search_graph};

  // Reads only which directions of `edges` are open. Throws for a rule that no route can follow.
  static SearchGraph build(const Topology& topology, const Array<EdgeCost>& edges,
                           const TurnRules& rules);

  // A legal way on from a node: the dart that it follows, and the node at the end of that.
  struct Transition {
    Node head;
    Dart dart;
  };

  Lists<Transition> transitions;  // by node
  Array<Cost> turn_costs;         // beside transitions.items; empty if all are free
  Array<Vertex> vertices;         // by node: the junction that it is at
  Array<Node> first_node;  // by vertex, and one more: the nodes of a junction are consecutive
  Array<Node> after;       // by dart: where a route is that began on it; `none` if it is closed
  Lists<Dart> darts_from;  // by vertex, open or not

  bool is_identity() const { return first_node.empty(); }

  Vertex vertex_of(Node node) const { return is_identity() ? node : vertices[node]; }

  auto nodes_at(Vertex vertex) const {
    return is_identity() ? std::views::iota(vertex, vertex + 1)
                         : std::views::iota(first_node[vertex], first_node[vertex + 1]);
  }

  // `transition` is an element of transitions.items.
  Cost cost_of(const Transition& transition) const {
    return turn_costs.empty()
               ? 0
               : turn_costs[static_cast<size_t>(&transition - transitions.items.data())];
  }

  auto fields() {
    return std::tie(transitions, turn_costs, vertices, first_node, after, darts_from);
  }
};

}  // namespace roadknn
