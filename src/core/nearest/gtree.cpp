// G-tree's best-first search (Zhong, Li, Tan, Zhou and Gong, 2015), with the leaf search of
// Abeywickrama, Cheema and Taniar (2016). A queue entry stands for the unfound POIs of one region:
// the rest of the origin's leaf (`search`), a cell that does not contain the origin (`enter`), or
// everything outside a cell that does (`leave`). Its key is the least cost of getting there.
#include "core/indexes/assembly.h"
#include "core/nearest/algorithms.h"

namespace roadknn {
namespace {

class GTreeSearch : public BestFirst<GTreeSearch> {
 public:
  GTreeSearch(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        gtree_(GTree::require(layer.network(), direction)),
        targets_(layer.get<Targets>(direction)),
        occurrences_(layer.get<Occurrences>(direction)),
        assemblies_(layer.network(), direction, counters),
        queue_(counters) {}

  void begin(const Query& query) {
    queue_.clear();
    assemblies_.start(query.seeds);
    left_in_leaf_.resize(assemblies_.size());
    for (uint32_t assembly = 0; assembly < assemblies_.size(); ++assembly) {
      Assembly& from = assemblies_[assembly];
      left_in_leaf_[assembly] = occurrences_.in_leaf[from.leaf()].size();
      if (left_in_leaf_[assembly] > 0)
        push({from.leaf_frontier(), from.leaf(), assembly, Move::search});
      push({from.to_cell(from.leaf()), from.leaf(), assembly, Move::leave});
    }
  }

  Cost frontier() { return queue_.top_key(); }

  void advance() {
    const Entry entry = queue_.pop();
    Assembly& from = assemblies_[entry.assembly];
    if (entry.move == Move::search) {
      search_leaf(from, entry);
    } else if (entry.move == Move::leave) {
      const Cell parent = tree::parent(entry.cell);
      push_children(from, parent, entry);
      push({from.to_cell(parent), parent, entry.assembly, Move::leave});
    } else if (!gtree_.is_leaf(entry.cell)) {
      push_children(from, entry.cell, entry);
    } else {
      for (const auto& [key, poi, cost] : occurrences_.in_leaf[entry.cell])
        report(poi, from.to_node(GTree::Slot{entry.cell, key}) + cost);
    }
  }

 private:
  enum class Move : uint8_t { search, leave, enter };

  struct Entry {
    Cost key;
    Cell cell;
    uint32_t assembly;
    Move move;
  };

  void push(const Entry& entry) {
    if (entry.key != unreachable) queue_.push(entry);
  }

  // Queues the children of `cell` that have POIs, except the child that `cause` has just left.
  void push_children(Assembly& from, Cell cell, const Entry& cause) {
    for (uint32_t which = 0; which < tree::fanout; ++which) {
      const Cell child = tree::child(cell, which);
      if (occurrences_.occupied[child] != 0 && child != cause.cell)
        push({from.to_cell(child), child, cause.assembly, Move::enter});
    }
  }

  // Searches the origin's leaf up to its next node with a POI, or until another entry is due.
  void search_leaf(Assembly& from, Entry entry) {
    size_t found = 0;
    do {
      const NodeCost reached = from.settle_in_leaf();
      found = targets_.at[reached.node].size();
      if (found > 0) report_at(targets_, reached);
      entry.key = from.leaf_frontier();
    } while (found == 0 && entry.key < queue_.top_key());
    left_in_leaf_[entry.assembly] -= found;
    if (left_in_leaf_[entry.assembly] > 0) push(entry);
  }

  const GTree& gtree_;
  const Targets& targets_;
  const Occurrences& occurrences_;
  Assemblies assemblies_;
  Queue<Entry> queue_;
  std::vector<size_t> left_in_leaf_;  // entrances, by assembly
};

}  // namespace

std::unique_ptr<Search> make_gtree(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<GTreeSearch>(layer, direction, counters);
}

}  // namespace roadknn
