// Highways are chosen and labelled one at a time. A search runs from all points of the new highway
// at once, and is pruned at each node for which the labels so far already give the right cost. The
// earlier a highway comes, the more labels it is in, so the busiest must come first.
#include "core/indexes/highway_labels.h"

#include <numeric>

#include "core/base/error.h"
#include "core/graph/graph.h"
#include "core/hierarchy/hierarchy.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

class HighwayLabeller {
 public:
  HighwayLabeller(const Graph& graph, const DeadEnds& dead_ends)
      : graph_(graph),
        labels_(graph.node_count()),
        is_free_(graph.node_count()),
        traffic_(graph.node_count()),
        distances_(graph.node_count()) {
    for (Node node = 0; node < graph.node_count(); ++node)
      is_free_[node] = dead_ends.is_anchor(node);
  }

  // As in the paper, each highway is the busiest branch of a shortest-path tree. The paper takes a
  // random root from the fastest roads left; costs need not be times here, so a busy one is
  // sampled.
  void add_highways() {
    std::vector<Node> roots(is_free_.size());
    std::iota(roots.begin(), roots.end(), 0);
    std::ranges::sort(roots, {}, [](Node node) { return std::pair(mix(node, 1), node); });
    while (!roots.empty()) {
      for (const Node root : roots)
        if (is_free_[root]) add_highway(as_highway(busiest_path_from(busiest_node_near(root))));
      std::erase_if(roots, [&](Node node) { return !is_free_[node]; });
    }
  }

  HighwayLabels finish(DeadEnds dead_ends) {
    LabelWriter writer(labels_.size(), hub_count_);
    std::vector<LabelWriter::Entry> entries;
    for (Node node = 0; node < labels_.size(); ++node) {
      stop::poll();
      entries.clear();
      for (const Junction& each : std::exchange(labels_[node], {}))
        entries.push_back({each.cost, each.hub});
      if (dead_ends.is_anchor(node)) writer.add(node, entries);
    }
    return {writer.finish(std::move(dead_ends)), std::move(positions_), std::move(highways_)};
  }

 private:
  // Where a node joins a highway, and at what cost. A label has these by ascending highway.
  struct Junction {
    Cost cost, position;
    uint32_t hub;
    uint32_t highway;  // its first point
  };

  struct Entry {
    Cost key;
    Node node;
    uint32_t from;  // in a tree, the parent's index; in a labelling, the highway's point
  };

  // A sum in another order may differ in its last digits, which is no reason for another hub.
  static Cost with_rounding(Cost cost) { return cost * (1 + 1e-12); }

  // Whether the labels so far give a path between two nodes that costs at most `cost`. The latest
  // highways are the nearest and the likeliest to, so they are tried first.
  bool is_covered(Node a, Node b, Cost cost) const {
    const std::span<const Junction> ours = labels_[a];
    const std::span<const Junction> theirs = labels_[b];
    const Cost enough = with_rounding(cost);
    size_t end = theirs.size();
    for (const Junction& on : std::views::reverse(ours)) {
      if (on.cost > enough) continue;
      while (end > 0 && theirs[end - 1].highway > on.highway) --end;
      for (size_t i = end; i-- > 0 && theirs[i].highway == on.highway;)
        if (on.cost + std::abs(on.position - theirs[i].position) + theirs[i].cost <= enough)
          return true;
    }
    return false;
  }

  // Grows the tree of the shortest paths from `root` that no highway covers yet.
  void grow_tree(Node root) {
    tree_.clear();
    distances_.clear();
    distances_.improve(root, 0);
    for (queue_.push({0, root, none}); !queue_.empty();) {
      stop::poll();
      const auto [cost, node, parent] = queue_.pop();
      if (cost > distances_[node] || (node != root && is_covered(node, root, cost))) continue;
      const auto index = static_cast<uint32_t>(tree_.size());
      tree_.push_back({{node, cost}, parent});
      for (const Arc& arc : graph_.out[node])
        if (is_free_[arc.head] && distances_.improve(arc.head, cost + arc.cost))
          queue_.push({cost + arc.cost, arc.head, index});
    }
    count_descendants();
  }

  void count_descendants() {
    for (auto index = static_cast<uint32_t>(tree_.size()); --index > 0;) {
      Branch& parent = tree_[tree_[index].parent];
      parent.size += tree_[index].size;
      if (parent.busiest == none || tree_[index].size > tree_[parent.busiest].size)
        parent.busiest = index;
    }
  }

  // The node with the most descendants in a few trees, each rooted at a random node of the last. A
  // node's largest count is left out, or the roots themselves would win.
  Node busiest_node_near(Node root) {
    traffic_.clear();
    std::pair<uint32_t, Node> best{0, root};
    for (int sample = 0; sample < 5; ++sample) {
      grow_tree(root);
      for (const Branch& branch : tree_) {
        const Node node = branch.at.node;
        Traffic& traffic = traffic_[node].sum == 0 ? traffic_.touch(node) : traffic_.edit(node);
        traffic = {traffic.sum + branch.size, std::max(traffic.most, branch.size)};
        best = std::max(best, {traffic.sum - traffic.most, node});
      }
      root = tree_[mix(root, sample) % tree_.size()].at.node;
    }
    return best.second;
  }

  // Goes down the tree, always to the child with the most descendants, for as long as that has at
  // least a fifth of the tree below it. Each node comes with its cost from the root.
  std::vector<NodeCost> busiest_path_from(Node root) {
    grow_tree(root);
    std::vector<NodeCost> path{tree_[0].at};
    for (uint32_t next = tree_[0].busiest; next != none; next = tree_[next].busiest) {
      if (tree_[next].size < tree_[0].size / 5.0) break;
      path.push_back(tree_[next].at);
    }
    return path;
  }

  // Cuts a path short where it gets too long, or imprecise. A cost along a highway is the
  // difference of two positions, which loses an arc that is tiny beside the position at which it
  // starts.
  std::vector<NodeCost> as_highway(std::vector<NodeCost> path) const {
    path.resize(std::min(path.size(), HighwayLabels::most_points));
    const auto is_lost = [&](NodeCost from, NodeCost to) {
      return std::ranges::any_of(graph_.out[from.node], [&](const Arc& arc) {
        return arc.head == to.node && arc.cost > 0 && arc.cost < 1e-6 * from.cost;
      });
    };
    if (const auto last = std::ranges::adjacent_find(path, is_lost); last != path.end())
      path.erase(last + 1, path.end());
    return path;
  }

  void add_highway(const std::vector<NodeCost>& points) {
    const auto first_hub = static_cast<uint32_t>(positions_.size());
    for (const auto [node, position] : points) {
      is_free_[node] = false;
      positions_.push_back(position);
    }
    while (positions_.size() % HighwayLabels::block != 0) positions_.push_back(points.back().cost);
    highways_.resize(positions_.size() / HighwayLabels::block,
                     {first_hub, static_cast<uint32_t>(positions_.size())});

    const auto label = [&](const Entry& entry) {
      labels_[entry.node].push_back(
          {entry.key, points[entry.from].cost, first_hub + entry.from, first_hub});
      ++hub_count_;
      for (const Arc& arc : graph_.out[entry.node])
        if (const Entry next{entry.key + arc.cost, arc.head, entry.from};
            is_free_[arc.head] && !joins_elsewhere(next, points[entry.from].cost, first_hub))
          queue_.push(next);
    };
    for (uint32_t point = 0; point < points.size(); ++point) label({0, points[point].node, point});
    while (!queue_.empty()) {
      stop::poll();
      const Entry entry = queue_.pop();
      if (!is_covered(entry.node, points[entry.from].node, entry.key)) label(entry);
    }
    check_limit(hub_count_, HighwayLabels::most_hubs, "entries in the highway labels");
  }

  // The part of is_covered() that concerns the new highway, which is quick and usually decides.
  bool joins_elsewhere(const Entry& entry, Cost position, uint32_t first_hub) const {
    for (const Junction& on : std::views::reverse(labels_[entry.node])) {
      if (on.hub < first_hub) break;
      if (on.cost + std::abs(on.position - position) <= with_rounding(entry.key)) return true;
    }
    return false;
  }

  struct Branch {
    NodeCost at;
    uint32_t parent;
    uint32_t size = 1;        // with its descendants
    uint32_t busiest = none;  // the child of the greatest size
  };

  const Graph& graph_;
  std::vector<std::vector<Junction>> labels_;
  size_t hub_count_ = 0;
  std::vector<bool> is_free_;  // by node: it needs a label, and is on no highway yet
  std::vector<HighwayLabels::Highway> highways_;
  std::vector<Cost> positions_;

  std::vector<Branch> tree_;  // parents come before their children
  struct Traffic {
    uint32_t sum, most;  // of a node's descendants in the sampled trees
  };
  Scratch<Traffic> traffic_;
  Distances distances_;
  Counters uncounted_;
  Queue<Entry> queue_{uncounted_};
};

// The cheapest arc to each neighbour of the node.
void cheapest_arcs(const Graph& graph, Node node, std::vector<std::pair<Node, Cost>>& arcs) {
  arcs.clear();
  for (const Arc& arc : graph.out[node]) arcs.emplace_back(arc.head, arc.cost);
  std::ranges::sort(arcs);
  const auto repeats = std::ranges::unique(arcs, {}, &std::pair<Node, Cost>::first);
  arcs.erase(repeats.begin(), repeats.end());
}

// This asks less than Network::is_symmetric(): a street may be two one-way rows of equal cost.
bool is_undirected(Network& network) {
  if (network.is_symmetric()) return true;
  const Graph& outbound = network.get<Graph>(Direction::outbound);
  const Graph& inbound = network.get<Graph>(Direction::inbound);
  std::vector<std::pair<Node, Cost>> leaving;
  std::vector<std::pair<Node, Cost>> arriving;
  for (Node node = 0; node < outbound.node_count() && leaving == arriving; ++node) {
    stop::poll();
    cheapest_arcs(outbound, node, leaving);
    cheapest_arcs(inbound, node, arriving);
  }
  return leaving == arriving;
}

}  // namespace

HighwayLabels HighwayLabels::build(Network& network, Direction) {
  DeadEnds dead_ends = DeadEnds::of(network, Direction::outbound);
  HighwayLabeller labeller(network.get<Graph>(), dead_ends);
  labeller.add_highways();
  return labeller.finish(std::move(dead_ends));
}

const HighwayLabels& HighwayLabels::require(Network& network) {
  if (const HighwayLabels* built = network.peek<HighwayLabels>()) return *built;
  check_limit(network.node_count(), most_nodes, "vertices for highway labels");
  if (!is_undirected(network))
    throw Error(Fault::cannot_run,
                "algorithm \"ier_phl\" needs a network that is the same in both directions, and "
                "this one has one-way streets, costs that differ by direction, or rules for turns",
                "Use algorithm => 'ier_labels', which takes any network.");
  Hierarchy::require(network);  // a network that has none would have huge labels too
  return network.get<HighwayLabels>();
}

}  // namespace roadknn
