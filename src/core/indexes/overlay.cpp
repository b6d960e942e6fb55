#include "core/indexes/overlay.h"

#include "core/base/error.h"
#include "core/graph/graph.h"
#include "core/indexes/cost_table.h"

namespace roadknn {
namespace {

class OverlayBuilder {
 public:
  OverlayBuilder(const Partition& partition, const Graph& graph)
      : partition_(partition),
        graph_(graph),
        first_leaf_(tree::first_on(partition.depth)),
        degree_(graph.node_count()),
        borders_(tree::first_on(partition.depth + 1)),
        between_borders_(borders_.size()) {
    each_arc([&](Node tail, const Arc& arc) {
      ++degree_[tail];
      ++degree_[arc.head];
    });
    leaves_of_ = Lists<Cell>::gather(graph.node_count(), [&](auto emit) {
      each_arc([&](Node tail, const Arc& arc) {
        emit(tail, leaf_of(tail, arc));
        emit(arc.head, leaf_of(tail, arc));
      });
    });
  }

  RouteOverlay finish() {
    for (Node node = 0; node < graph_.node_count(); ++node)
      enclosing_.push_back(smallest_around(leaves_of_[node]));
    join_borders();

    std::vector<uint32_t> first{0};
    for (Node node = 0; node < graph_.node_count(); ++node) {
      stop::poll();
      add_below(node, enclosing_[node]);
      check_limit(hops_.size() + branches_.size(), none - 1, "shortcuts in the route overlay");
      first.push_back(static_cast<uint32_t>(branches_.size()));
    }
    open_branch(RouteOverlay::edges);
    return {static_cast<uint32_t>(borders_.size()), std::move(first), std::move(branches_),
            std::move(hops_), std::move(enclosing_)};
  }

 private:
  template <class Visit>
  void each_arc(Visit visit) const {
    for (Node tail = 0; tail < graph_.node_count(); ++tail) {
      stop::poll();
      for (const Arc& arc : graph_.out[tail]) visit(tail, arc);
    }
  }

  // The leaf that an arc belongs to. An arc between two leaves goes to the leaf of the node with
  // fewer arcs. The other node becomes the border, and may be the border for other cut arcs too.
  Cell leaf_of(Node tail, const Arc& arc) const {
    const bool tail_owns = std::pair(degree_[tail], tail) < std::pair(degree_[arc.head], arc.head);
    return partition_.cell(tail_owns ? tail : arc.head, partition_.depth);
  }

  static Cell smallest_around(std::span<const Cell> leaves) {
    if (leaves.empty()) return 0;
    auto [low, high] = std::ranges::minmax(leaves);
    for (; low != high; low = tree::parent(low)) high = tree::parent(high);
    return low;
  }

  // Finds the costs between each Rnet's borders, bottom up, from those of its children.
  void join_borders() {
    const auto members = Lists<Node>::gather(borders_.size(), [&](auto emit) {
      for (Node node = 0; node < leaves_of_.size(); ++node)
        for (const Cell leaf : leaves_of_[node]) emit(leaf, node);
    });
    CostTable table(graph_.node_count());
    std::vector<Node> keys;
    for (auto rnet = static_cast<Cell>(borders_.size()); rnet-- > 1;) {
      if (rnet >= first_leaf_) {
        table.reset(members[rnet]);
        for (const Node key : table.keys())
          for (const Arc& arc : graph_.out[key])
            if (leaf_of(key, arc) == rnet) table.add(key, arc.head, arc.cost);
      } else {
        keys.clear();
        for (Cell child = tree::child(rnet, 0); tree::parent(child) == rnet; ++child)
          keys.insert(keys.end(), borders_[child].begin(), borders_[child].end());
        table.reset(keys);
        for (Cell child = tree::child(rnet, 0); tree::parent(child) == rnet; ++child)
          table.add(borders_[child], between_borders_[child]);
      }
      table.close_over(table.keys());
      for (const Node key : table.keys())
        if (enclosing_[key] < rnet) borders_[rnet].push_back(key);
      between_borders_[rnet] = table.extract(borders_[rnet]);
    }
  }

  size_t open_branch(Cell rnet) {
    const auto index = static_cast<uint32_t>(branches_.size());
    branches_.push_back({rnet, index + 1, static_cast<uint32_t>(hops_.size())});
    return index;
  }

  // A shortcut that two cheaper ones add up to is left out. Sums in another order may differ in
  // their last digits, which is no reason to keep it.
  void add_shortcuts(Node node, Cell rnet) {
    const std::vector<Node>& borders = borders_[rnet];
    const size_t size = borders.size();
    const auto from = static_cast<size_t>(std::ranges::find(borders, node) - borders.begin());
    const auto cost = [&](size_t a, size_t b) { return between_borders_[rnet][a * size + b]; };
    for (size_t to = 0; to < size; ++to) {
      const Cost whole = cost(from, to);
      bool needed = to != from && whole != unreachable;
      for (size_t by = 0; needed && by < size; ++by)
        needed = cost(from, by) + cost(by, to) > whole * (1 + 1e-15) ||
                 std::max(cost(from, by), cost(by, to)) >= whole * (1 - 1e-9);
      if (needed) hops_.push_back({borders[to], whole});
    }
  }

  void add_below(Node node, Cell rnet) {
    if (rnet >= first_leaf_) {
      open_branch(RouteOverlay::edges);
      for (const Arc& arc : graph_.out[node])
        if (leaf_of(node, arc) == rnet) hops_.push_back({arc.head, arc.cost});
      return;
    }
    for (Cell child = tree::child(rnet, 0); tree::parent(child) == rnet; ++child) {
      const auto leaves_by = [&](const Arc& arc) {
        return tree::contains(child, leaf_of(node, arc));
      };
      if (std::ranges::none_of(graph_.out[node], leaves_by)) continue;
      const size_t branch = open_branch(child);
      add_shortcuts(node, child);
      add_below(node, child);
      branches_[branch].after = static_cast<uint32_t>(branches_.size());
    }
  }

  const Partition& partition_;
  const Graph& graph_;
  Cell first_leaf_;
  std::vector<uint32_t> degree_;
  Lists<Cell> leaves_of_;  // by node: that of each arc in or out
  std::vector<Cell> enclosing_;
  std::vector<std::vector<Node>> borders_;
  std::vector<std::vector<Cost>> between_borders_;
  std::vector<RouteOverlay::Branch> branches_;
  std::vector<NodeCost> hops_;
};

}  // namespace

RouteOverlay RouteOverlay::build(Network& network, Direction direction) {
  return OverlayBuilder(network.get<Partition>(), network.get<Graph>(direction)).finish();
}

const RouteOverlay& RouteOverlay::require(Network& network, Direction direction) {
  Partition::require(network);
  return network.get<RouteOverlay>(direction);
}

AssociationDirectory AssociationDirectory::build(PoiLayer& layer, Direction direction) {
  const RouteOverlay& overlay = layer.network().get<RouteOverlay>(direction);
  std::vector<uint8_t> occupied(overlay.rnet_count);
  for (const Targets::Entrance& entrance : layer.get<Targets>(direction).at.all()) {
    stop::poll();
    for (Cell rnet = overlay.enclosing[entrance.node]; rnet != 0 && occupied[rnet] == 0;
         rnet = tree::parent(rnet))
      occupied[rnet] = 1;
  }
  return {std::move(occupied)};
}

}  // namespace roadknn
