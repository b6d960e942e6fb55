#include "core/hierarchy/hierarchy.h"

#include <optional>

#include "core/base/error.h"
#include "core/graph/metis.h"
#include "core/hierarchy/node_groups.h"
#include "core/hierarchy/order.h"

namespace roadknn {
namespace {

// Finds the shortcuts, as a sparse Cholesky factorisation finds its fill. A node `high` gets an arc
// from exactly the nodes that lie in the elimination tree between one of its lower neighbours and
// itself. Listing the arcs in that way needs no memory for them, so an order's shortcuts can be
// counted before they are made.
class Contraction {
 public:
  Contraction(const Lists<Node>& neighbours, std::vector<Node> order)
      : neighbours_(neighbours), order_(std::move(order)), rank_(order_.size()) {
    for (Rank rank = 0; rank < order_.size(); ++rank) rank_[order_[rank]] = rank;
    renumber_in_postorder();
  }

  // False if there would be more than `most_arcs`, or too many triangles to customize in good time.
  bool fits(size_t most_arcs) const {
    std::vector<uint32_t> degree(order_.size());
    size_t arcs = 0;
    size_t triangles = 0;
    const size_t most_triangles = 2'000 * order_.size() + 200'000'000;
    return each_arc([&](Rank low, Rank) {
      triangles += degree[low]++;
      return ++arcs <= most_arcs && triangles <= most_triangles;
    });
  }

  Hierarchy finish(const Network& network, bool adapted) {
    Hierarchy hierarchy;
    hierarchy.usable = true;
    hierarchy.adapted = adapted;
    hierarchy.above = Lists<Rank>::gather(order_.size(), [&](auto emit) {
      each_arc([&](Rank low, Rank high) {
        emit(low, high);
        return true;
      });
    });

    std::vector<uint32_t> depth(order_.size());
    for (auto rank = static_cast<Rank>(order_.size()); rank-- > 0;) {
      stop::poll();
      if (!hierarchy.above[rank].empty()) depth[rank] = depth[hierarchy.above[rank][0]] + 1;
      hierarchy.height = std::max(hierarchy.height, depth[rank] + 1);
      hierarchy.hash = mix(hierarchy.hash, order_[rank]);
    }

    std::vector<uint32_t> arc_of_link = filled(network.link_count(), none);
    network.each_link([&](const SearchLink& link) {
      arc_of_link[link.index] = hierarchy.arc(rank_[link.tail], rank_[link.head]);
    });

    hierarchy.depth = std::move(depth);
    hierarchy.arc_of_link = std::move(arc_of_link);
    hierarchy.rank = std::move(rank_);
    return hierarchy;
  }

 private:
  // Liu's algorithm: `root` is a shortcut towards the top of the tree that a rank is in so far.
  std::vector<Rank> elimination_tree() const {
    std::vector<Rank> parent = filled(order_.size(), none);
    std::vector<Rank> root(order_.size(), none);
    for (Rank high = 0; high < order_.size(); ++high) {
      stop::poll();
      for (const Node other : neighbours_[order_[high]])
        for (Rank low = rank_[other]; low < high; low = std::exchange(root[low], high))
          if (root[low] == none) parent[low] = high;
    }
    return parent;
  }

  // Every order that keeps each node before its parent gives the same shortcuts.
  void renumber_in_postorder() {
    const std::vector<Rank> parent = elimination_tree();
    std::vector<uint32_t> size(order_.size(), 1);
    for (Rank rank = 0; rank < order_.size(); ++rank)
      if (parent[rank] != none) size[parent[rank]] += size[rank];

    std::vector<Rank> free_below(order_.size());  // by old rank: the end of the room for children
    auto free_for_roots = static_cast<Rank>(order_.size());
    for (auto rank = static_cast<Rank>(order_.size()); rank-- > 0;) {
      stop::poll();
      Rank& room = parent[rank] != none ? free_below[parent[rank]] : free_for_roots;
      rank_[order_[rank]] = free_below[rank] = room - 1;
      room -= size[rank];
    }
    for (Node node = 0; node < rank_.size(); ++node) order_[rank_[node]] = node;
  }

  // Calls visit(low, high) by ascending `high`, for as long as it returns true.
  template <class Visit>
  bool each_arc(Visit visit) const {
    std::vector<Rank> parent = filled(order_.size(), none);
    std::vector<Rank> joined_to(order_.size(), none);
    for (Rank high = 0; high < order_.size(); ++high) {
      stop::poll();
      for (const Node other : neighbours_[order_[high]])
        for (Rank low = rank_[other]; low < high && joined_to[low] != high; low = parent[low]) {
          joined_to[low] = high;
          if (parent[low] == none) parent[low] = high;
          if (!visit(low, high)) return false;
        }
    }
    return true;
  }

  const Lists<Node>& neighbours_;
  std::vector<Node> order_;
  std::vector<Rank> rank_;
};

// The saved order for the groups that it knows, and before them the new ones. Nothing if it knows
// too few.
std::optional<std::vector<NodeGroups::Group>> adapt(std::span<const int64_t> saved_ids,
                                                    const NodeGroups& groups,
                                                    const Lists<NodeGroups::Group>& neighbours) {
  using Group = NodeGroups::Group;
  std::vector<bool> is_known(groups.size());
  std::vector<Group> known;
  for (const int64_t id : saved_ids) {
    stop::poll();
    const Group group = groups.ids().find(VertexId{id});
    if (group == none || is_known[group]) continue;
    is_known[group] = true;
    known.push_back(group);
  }
  if (known.size() < groups.size() / 2) return {};

  std::vector<Group> added;
  for (Group group = 0; group < groups.size(); ++group)
    if (!is_known[group]) added.push_back(group);
  std::vector<Group> scratch(groups.size(), none);
  std::vector<Group> order = contraction_order(metis::subgraph(neighbours, added, scratch));
  for (Group& group : order) group = added[group];
  order.insert(order.end(), known.begin(), known.end());
  return order;
}

}  // namespace

Hierarchy Hierarchy::build(Network& network, Direction) {
  const Lists<Node> neighbours = network.neighbours();
  const NodeGroups groups(network);
  const Lists<Node> own_lists = network.is_identity() ? Lists<Node>() : groups.neighbours();
  const Lists<Node>& between_groups = network.is_identity() ? neighbours : own_lists;
  const size_t most_arcs =
      std::min<size_t>(20 * (network.node_count() + network.link_count()) + 2'000'000, none);

  const Owner& owner = network.owner();
  const std::vector<int64_t> saved = owner.shared_cache != nullptr
                                         ? owner.shared_cache->saved_order(owner)
                                         : std::vector<int64_t>();
  if (saved.size() > 1 && saved[0] >= 0)
    if (auto order = adapt(std::span(saved).subspan(1), groups, between_groups)) {
      // It serves until it needs a quarter more arcs for each group than it did when it was saved.
      const double per_group =
          static_cast<double>(saved[0]) / static_cast<double>(saved.size() - 1);
      const double allowed = 1.25 * per_group * static_cast<double>(groups.size());
      Contraction contraction(neighbours, groups.nodes_in(std::move(*order)));
      if (contraction.fits(static_cast<size_t>(std::min(allowed, static_cast<double>(most_arcs)))))
        return contraction.finish(network, true);
    }

  Contraction contraction(neighbours, groups.nodes_in(contraction_order(between_groups)));
  return contraction.fits(most_arcs) ? contraction.finish(network, false) : Hierarchy();
}

const Hierarchy& Hierarchy::require(Network& network) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  if (!hierarchy.usable)
    throw Error(Fault::cannot_run,
                "the network has no small separators, so its hierarchy would be too large",
                "Use algorithm => 'auto', which does without one.");
  return hierarchy;
}

std::vector<Node> Hierarchy::nodes_by_rank() const {
  std::vector<Node> order(rank.size());
  for (Node node = 0; node < rank.size(); ++node) order[rank[node]] = node;
  return order;
}

// A group stands where the highest of its nodes does.
std::vector<int64_t> Hierarchy::saved_order(const Network& network) const {
  const NodeGroups groups(network);
  const std::vector<Node> order = nodes_by_rank();
  std::vector<bool> is_listed(groups.size());
  std::vector<int64_t> saved;
  for (const Node node : std::views::reverse(order)) {
    stop::poll();
    if (is_listed[groups.of(node)]) continue;
    is_listed[groups.of(node)] = true;
    push_long(saved, static_cast<int64_t>(groups.ids()[groups.of(node)]));
  }
  saved.push_back(static_cast<int64_t>(above.items.size()));
  std::ranges::reverse(saved);
  return saved;
}

}  // namespace roadknn
