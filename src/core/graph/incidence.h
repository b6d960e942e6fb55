#pragma once

#include <ranges>

#include "core/graph/graph.h"

namespace roadknn {

// The darts that leave each vertex, open or not. Unlike the graph, it outlasts a change of costs.
struct Incidence {
  static constexpr PartInfo info{"incidence", Dependency::topology};

  static Incidence build(Network& network, Direction) {
    return {network.topology().darts_by_tail()};
  }

  Lists<Dart> darts_from;

  auto fields() { return std::tie(darts_from); }
};

// The arcs of the identity, priced as they are followed. That is slower than reading a Graph, but
// there is nothing to build first. Closed arcs are there too, and cost `unreachable`.
class IncidentArcs {
 public:
  IncidentArcs(Network& network, Direction direction)
      : network_(network),
        darts_from_(network.get<Incidence>().darts_from),
        is_outbound_(direction == Direction::outbound) {}

  size_t node_count() const { return darts_from_.size(); }

  auto arcs_from(Node node) const {
    return darts_from_[node] | std::views::transform([this](Dart dart) {
             return Arc{network_.cost_of(is_outbound_ ? dart : opposite(dart)),
                        network_.topology().head_of(dart), dart};
           });
  }

  [[gnu::always_inline]] void prefetch(Node node) const {
    for (const Dart dart : darts_from_[node]) {
      __builtin_prefetch(&network_.topology().links[edge_of(dart)]);
      __builtin_prefetch(&network_.costs().edges[edge_of(dart)]);
    }
  }

 private:
  const Network& network_;
  const Lists<Dart>& darts_from_;
  bool is_outbound_;
};

}  // namespace roadknn
