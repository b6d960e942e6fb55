// A customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016), without its costs.
//
// Nodes are ranked, and each one's higher neighbours are joined to one another by shortcuts.
// Whatever the costs, some shortest path between any two nodes then only climbs and only
// descends. All that can be reached by climbing from a node lies on one path, its ancestors in
// the elimination tree. Any ranking is correct; a good one keeps the shortcuts few. Ranks are a
// postorder of that tree: the nodes below any node have consecutive ranks, which end at its own.
#pragma once

#include "core/graph/network.h"

namespace roadknn {

using Rank = uint32_t;

struct Hierarchy {
  static constexpr PartInfo info{"hierarchy", Dependency::search_graph};
  static Hierarchy build(Network& network, Direction);

  // The hierarchy, or Fault::cannot_run if the network is too unlike roads to have one.
  static const Hierarchy& require(Network& network);

  bool usable = false;   // if not, the arrays are empty
  bool adapted = false;  // from the saved order
  ContentHash hash = 0;  // of the ranking, which depends on the saved order as well as the topology
  uint32_t height = 0;

  Array<Rank> rank;             // by node
  Array<uint32_t> depth;        // by rank: the number of ancestors
  Lists<Rank> above;            // by rank, ascending: the first is the parent. An item is an arc.
  Array<uint32_t> arc_of_link;  // `none` for a loop

  // `none` for a root.
  Rank parent(Rank of) const { return above[of].empty() ? none : above[of].front(); }

  // The arc between two neighbours.
  uint32_t arc(Rank a, Rank b) const {
    const Rank& high = *std::ranges::lower_bound(above[std::min(a, b)], std::max(a, b));
    return static_cast<uint32_t>(&high - above.items.data());
  }

  // Calls visit(to_high, across) for each later arc of `low`, and the arc that joins its head to
  // that of `to_middle`.
  template <class Visit>
  void each_triangle(Rank low, uint32_t to_middle, Visit visit) const {
    uint32_t across = above.first[above.items[to_middle]];
    for (uint32_t to_high = to_middle + 1; to_high < above.first[low + 1]; ++to_high) {
      while (above.items[across] != above.items[to_high]) ++across;
      visit(to_high, across++);
    }
  }

  std::vector<Node> nodes_by_rank() const;

  // For SharedCache::saved_order(): the number of arcs, then the ids of the node groups by rank.
  std::vector<int64_t> saved_order(const Network& network) const;

  auto fields() { return std::tie(usable, adapted, hash, height, rank, depth, above, arc_of_link); }
};

// The base of every part that is indexed by rank or by arc.
struct OnHierarchy {
  using Foundation = Hierarchy;

  static ContentHash salt(Network& network) {
    const Hierarchy* hierarchy = network.peek<Hierarchy>();
    return hierarchy != nullptr ? hierarchy->hash : 0;
  }
};

}  // namespace roadknn
