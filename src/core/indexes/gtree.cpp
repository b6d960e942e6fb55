// Two sweeps fill the matrices. Going up, a node's costs are those of ways that stay inside it.
// Coming down, its parent knows the true costs between its borders, and a way that leaves the node
// does so between two of them.
#include "core/indexes/gtree.h"

#include "core/graph/graph.h"
#include "core/indexes/cost_table.h"

namespace roadknn {
namespace {

class TreeBuilder {
 public:
  TreeBuilder(const Partition& partition, const Graph& graph)
      : partition_(partition),
        graph_(graph),
        depth_(tree::level_for(graph.vertex_count(),
                               std::clamp<size_t>(graph.vertex_count() / 64, 4, 128))),
        first_leaf_(tree::first_on(depth_)),
        keys_(tree::first_on(depth_ + 1)),
        borders_(keys_.size()),
        between_borders_(keys_.size()),
        nodes_(keys_.size()),
        table_(graph.vertex_count()) {}

  GTree finish() {
    GTree gtree;
    gtree.depth = depth_;
    gtree.slots = fill_leaves();
    gtree.borders = find_borders();
    gtree.leaf_borders = Lists<Vertex>::gather(keys_.size(), [&](auto emit) {
      for (Node leaf = first_leaf_; leaf < keys_.size(); ++leaf)
        for (const Vertex border : borders_[leaf]) emit(leaf, border);
    });
    for (const GTree::Slot slot : gtree.slots)
      gtree.largest_leaf = std::max(gtree.largest_leaf, slot.key + 1);
    lay_out();
    for (auto node = static_cast<Node>(keys_.size()); node-- > 0;) sweep_up(node);
    for (Node node = 0; node < keys_.size(); ++node) sweep_down(node);
    gtree.nodes = std::move(nodes_);
    gtree.matrices = std::move(matrices_);
    return gtree;
  }

 private:
  std::vector<GTree::Slot> fill_leaves() {
    std::vector<GTree::Slot> slots;
    for (Vertex vertex = 0; vertex < graph_.vertex_count(); ++vertex) {
      const Node leaf = partition_.node(vertex, depth_);
      slots.push_back({leaf, static_cast<uint32_t>(keys_[leaf].size())});
      keys_[leaf].push_back(vertex);
    }
    return slots;
  }

  Lists<uint32_t> find_borders() {
    std::vector<std::pair<Node, uint32_t>> found;
    for (uint32_t level = depth_; level > 0; --level)
      for (Node node = tree::first_on(level); node < tree::first_on(level + 1); ++node) {
        std::vector<Vertex>& above = keys_[tree::parent(node)];
        nodes_[node].first_key = static_cast<uint32_t>(above.size());
        for (uint32_t key = 0; key < keys_[node].size(); ++key) {
          const Vertex vertex = keys_[node][key];
          if (partition_.border_level[vertex] > level) continue;
          found.emplace_back(node, key);
          borders_[node].push_back(vertex);
          above.push_back(vertex);
        }
      }
    return Lists<uint32_t>::gather(keys_.size(), [&](auto emit) {
      for (const auto& [node, key] : found) emit(node, key);
    });
  }

  void lay_out() {
    size_t size = 0;
    for (Node node = 0; node < keys_.size(); ++node) {
      const size_t count = keys_[node].size();
      nodes_[node].matrix = size;
      nodes_[node].key_count = static_cast<uint32_t>(count);
      size += count * (node >= first_leaf_ ? 2 * borders_[node].size() : count);
    }
    matrices_.resize(size + GTree::block);
  }

  // Leaves the costs of the ways inside the node in the table.
  void close_inside(Node node) {
    table_.reset(keys_[node]);
    for (const Vertex key : keys_[node])
      for (const Arc& arc : graph_.out[key]) table_.add(key, arc.head, arc.cost);
    for (uint32_t which = 0; node < first_leaf_ && which < tree::fanout; ++which) {
      const Node child = tree::child(node, which);
      table_.add(borders_[child], between_borders_[child]);
    }
    table_.close_over(keys_[node]);
  }

  void sweep_up(Node node) {
    close_inside(node);
    between_borders_[node] = table_.extract(borders_[node]);
    if (node < first_leaf_) std::ranges::copy(table_.costs(), &matrices_[nodes_[node].matrix]);
  }

  void sweep_down(Node node) {
    Cost* matrix = &matrices_[nodes_[node].matrix];
    if (node < first_leaf_) {
      table_.reset(keys_[node]);
      std::copy_n(matrix, table_.costs().size(), table_.costs().begin());
    } else {
      close_inside(node);  // again, for the squares of all leaves would be too much to keep
    }
    table_.add(borders_[node], between_borders_[node]);
    table_.close_over(borders_[node]);

    if (node < first_leaf_) {
      std::ranges::copy(table_.costs(), matrix);
      for (uint32_t which = 0; which < tree::fanout; ++which) {
        const Node child = tree::child(node, which);
        between_borders_[child] = table_.extract(borders_[child]);
      }
      return;
    }
    for (size_t key = 0; key < keys_[node].size(); ++key) {
      for (const Vertex border : borders_[node]) *matrix++ = table_.at(key, table_.key_of(border));
      for (const Vertex border : borders_[node]) *matrix++ = table_.at(table_.key_of(border), key);
    }
  }

  const Partition& partition_;
  const Graph& graph_;
  uint32_t depth_;
  Node first_leaf_;
  std::vector<std::vector<Vertex>> keys_, borders_;
  std::vector<std::vector<Cost>> between_borders_;
  std::vector<GTree::Layout> nodes_;
  std::vector<Cost> matrices_;
  CostTable table_;
};

}  // namespace

GTree GTree::build(Network& network, Direction direction) {
  return TreeBuilder(network.get<Partition>(), network.get<Graph>(direction)).finish();
}

const GTree& GTree::require(Network& network, Direction direction) {
  Partition::require(network);
  return network.get<GTree>(direction);
}

Occurrences Occurrences::build(Scene& scene, Direction direction) {
  const GTree& gtree = scene.network().get<GTree>(direction);
  const Targets& targets = scene.get<Targets>(direction);
  auto in_leaf = Lists<Entrance>::gather(gtree.nodes.size(), [&](auto emit) {
    for (const Targets::Entrance& entrance : targets.at.all()) {
      stop::poll();
      const GTree::Slot slot = gtree.slots[entrance.vertex];
      emit(slot.leaf, {slot.key, entrance.poi, entrance.cost});
    }
  });
  std::vector<uint8_t> occupied(gtree.nodes.size());
  for (auto node = static_cast<Node>(occupied.size()); node-- > 1;)
    if (occupied[node] != 0 || !in_leaf[node].empty())
      occupied[node] = occupied[tree::parent(node)] = 1;
  return {std::move(occupied), std::move(in_leaf)};
}

}  // namespace roadknn
