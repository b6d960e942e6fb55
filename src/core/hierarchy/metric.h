// The hierarchy's costs. Only this part, and not the hierarchy, is made again when costs change.
#pragma once

#include "core/hierarchy/hierarchy.h"

namespace roadknn {

struct ArcCost {
  Cost up, down;
};

// Calls visit(arc, costs) with the costs of every link of the search graph, as its arc sees them.
template <class Visit>
void each_link_as_arc(const Network& network, const Hierarchy& hierarchy, Visit visit) {
  network.each_link([&](const SearchLink& link) {
    auto [up, down] = link.cost;
    if (hierarchy.rank[link.tail] > hierarchy.rank[link.head]) std::swap(up, down);
    visit(hierarchy.arc_of_link[link.index], ArcCost{up, down});
  });
}

// For every arc of the hierarchy, the cheapest way between its ends through lower nodes only.
// That is an edge's cost, or exactly the sum over one of the arc's lower triangles.
std::vector<ArcCost> customize(const Network& network, const Hierarchy& hierarchy);

struct UpArc {
  Cost cost;
  Rank head;
  uint32_t depth;  // the head's
};

// The arcs that are shortest paths themselves; no search needs the others.
struct Metric : OnHierarchy {
  static constexpr PartInfo info{"metric", Dependency::costs};
  static Metric build(Network& network, Direction);

  // The metric, after Hierarchy::require().
  static const Metric& require(Network& network);

  Lists<UpArc> outbound, inbound;  // by rank; `inbound` is empty if it would be the same

  // The arcs along which a search in `direction` climbs.
  const Lists<UpArc>& climbing(Direction direction) const {
    return direction == Direction::inbound && inbound.size() > 0 ? inbound : outbound;
  }

  auto fields() { return std::tie(outbound, inbound); }
};

}  // namespace roadknn
