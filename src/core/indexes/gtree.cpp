// Two sweeps of the tree fill the matrices. Going up, each cell gets the costs of the paths that
// stay inside it. Coming down, it gets the paths that leave it too: such a path leaves and returns
// by two of the cell's borders, and the parent knows the true cost between those by then.
#include "core/indexes/gtree.h"

#include "core/base/error.h"
#include "core/graph/graph.h"
#include "core/indexes/cost_table.h"

namespace roadknn {
namespace {

class TreeBuilder {
 public:
  TreeBuilder(const Partition& partition, const Graph& graph, bool symmetric)
      : partition_(partition),
        graph_(graph),
        halves_(symmetric ? 1 : 2),
        depth_(tree::level_for(graph.node_count(),
                               std::clamp<size_t>(graph.node_count() / 64, 4, 128))),
        first_leaf_(tree::first_on(depth_)),
        keys_(tree::first_on(depth_ + 1)),
        borders_(keys_.size()),
        between_borders_(keys_.size()),
        cells_(keys_.size()),
        table_(graph.node_count()) {}

  GTree finish() {
    GTree gtree;
    gtree.depth = depth_;
    gtree.halves = halves_;
    gtree.slots = fill_leaves();
    gtree.borders = find_borders();
    gtree.leaf_borders = Lists<Node>::gather(keys_.size(), [&](auto emit) {
      for (Cell leaf = first_leaf_; leaf < keys_.size(); ++leaf)
        for (const Node border : borders_[leaf]) emit(leaf, border);
    });
    for (const GTree::Slot slot : gtree.slots)
      gtree.largest_leaf = std::max<uint32_t>(gtree.largest_leaf, slot.key + 1U);
    lay_out();
    for (auto cell = static_cast<Cell>(keys_.size()); cell-- > 0;) sweep_up(cell);
    for (Cell cell = 0; cell < keys_.size(); ++cell) sweep_down(cell);
    gtree.cells = std::move(cells_);
    gtree.matrices = std::move(matrices_);
    return gtree;
  }

 private:
  std::vector<GTree::Slot> fill_leaves() {
    std::vector<GTree::Slot> slots;
    for (Node node = 0; node < graph_.node_count(); ++node) {
      const Cell leaf = partition_.cell(node, depth_);
      check_limit(keys_[leaf].size() + 1, 1 << 14, "vertices in a leaf of the G-tree");
      slots.push_back({leaf, static_cast<uint32_t>(keys_[leaf].size())});
      keys_[leaf].push_back(node);
    }
    return slots;
  }

  Lists<uint32_t> find_borders() {
    std::vector<std::pair<Cell, uint32_t>> found;
    for (uint32_t level = depth_; level > 0; --level)
      for (Cell cell = tree::first_on(level); cell < tree::first_on(level + 1); ++cell) {
        std::vector<Node>& above = keys_[tree::parent(cell)];
        cells_[cell].first_key = static_cast<uint32_t>(above.size());
        for (uint32_t key = 0; key < keys_[cell].size(); ++key) {
          const Node node = keys_[cell][key];
          if (partition_.border_level[node] > level) continue;
          found.emplace_back(cell, key);
          borders_[cell].push_back(node);
          above.push_back(node);
        }
      }
    return Lists<uint32_t>::gather(keys_.size(), [&](auto emit) {
      for (const auto& [cell, key] : found) emit(cell, key);
    });
  }

  void lay_out() {
    size_t size = 0;
    for (Cell cell = 0; cell < keys_.size(); ++cell) {
      const size_t count = keys_[cell].size();
      cells_[cell].matrix = size;
      cells_[cell].key_count = static_cast<uint32_t>(count);
      size += count * (cell >= first_leaf_ ? halves_ * borders_[cell].size() : count);
    }
    matrices_.resize(size + GTree::block);
  }

  // Fills `table_` with the costs of the paths that stay inside the cell.
  void close_inside(Cell cell) {
    table_.reset(keys_[cell]);
    for (const Node key : keys_[cell])
      for (const Arc& arc : graph_.out[key]) table_.add(key, arc.head, arc.cost);
    for (uint32_t which = 0; cell < first_leaf_ && which < tree::fanout; ++which) {
      const Cell child = tree::child(cell, which);
      table_.add(borders_[child], between_borders_[child]);
    }
    table_.close_over(keys_[cell]);
  }

  void sweep_up(Cell cell) {
    close_inside(cell);
    between_borders_[cell] = table_.extract(borders_[cell]);
    if (cell < first_leaf_) std::ranges::copy(table_.costs(), &matrices_[cells_[cell].matrix]);
  }

  void sweep_down(Cell cell) {
    Cost* matrix = &matrices_[cells_[cell].matrix];
    if (cell < first_leaf_) {
      table_.reset(keys_[cell]);
      std::copy_n(matrix, table_.costs().size(), table_.costs().begin());
    } else {
      close_inside(cell);  // computed again, since keeping it for every leaf takes too much memory
    }
    table_.add(borders_[cell], between_borders_[cell]);
    table_.close_over(borders_[cell]);

    if (cell < first_leaf_) {
      std::ranges::copy(table_.costs(), matrix);
      for (uint32_t which = 0; which < tree::fanout; ++which) {
        const Cell child = tree::child(cell, which);
        between_borders_[child] = table_.extract(borders_[child]);
      }
      return;
    }
    for (size_t key = 0; key < keys_[cell].size(); ++key) {
      for (const Node border : borders_[cell]) *matrix++ = table_.at(key, table_.key_of(border));
      if (halves_ == 1) continue;
      for (const Node border : borders_[cell]) *matrix++ = table_.at(table_.key_of(border), key);
    }
  }

  const Partition& partition_;
  const Graph& graph_;
  uint32_t halves_, depth_;
  Cell first_leaf_;
  std::vector<std::vector<Node>> keys_, borders_;
  std::vector<std::vector<Cost>> between_borders_;
  std::vector<GTree::Layout> cells_;
  std::vector<Cost> matrices_;
  CostTable table_;
};

}  // namespace

GTree GTree::build(Network& network, Direction direction) {
  return TreeBuilder(network.get<Partition>(), network.get<Graph>(direction),
                     network.is_symmetric())
      .finish();
}

const GTree& GTree::require(Network& network, Direction direction) {
  Partition::require(network);
  return network.get<GTree>(direction);
}

Occurrences Occurrences::build(PoiLayer& layer, Direction direction) {
  const GTree& gtree = layer.network().get<GTree>(direction);
  const Targets& targets = layer.get<Targets>(direction);
  auto in_leaf = Lists<Entrance>::gather(gtree.cells.size(), [&](auto emit) {
    for (const Targets::Entrance& entrance : targets.at.all()) {
      stop::poll();
      const GTree::Slot slot = gtree.slots[entrance.node];
      emit(slot.leaf, {slot.key, entrance.poi, entrance.cost});
    }
  });
  std::vector<uint8_t> occupied(gtree.cells.size());
  for (auto cell = static_cast<Cell>(occupied.size()); cell-- > 1;)
    if (occupied[cell] != 0 || !in_leaf[cell].empty())
      occupied[cell] = occupied[tree::parent(cell)] = 1;
  return {std::move(occupied), std::move(in_leaf)};
}

}  // namespace roadknn
