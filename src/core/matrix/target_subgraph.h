// RPHAST's target selection: the part of the hierarchy from which a path can descend to a target.
// It is written out as steps that all have one form, in the order of the sweep. A loop over each
// node's arcs would spend most of its time on mispredicting where they end.
#pragma once

#include <bit>

#include "core/hierarchy/hierarchy.h"
#include "core/matrix/matrix_search.h"

namespace roadknn {

class TargetSubgraph {
 public:
  explicit TargetSubgraph(MatrixSetup& setup);

  // The sweep keeps costs in slots: one for each depth of the tree, one that never has a path, and
  // one for each target.
  uint32_t empty_slot;
  uint32_t slot_of_column(size_t column) const {
    return empty_slot + 1 + static_cast<uint32_t>(column);
  }

  // Sets the slot `to` to the cheapest of three, each with a cost added: the slots `from`, and the
  // result of the step before. That result is still in registers, and is usually the parent's
  // costs. A node with more arcs than one step takes goes on in the next.
  struct Step {
    std::array<Cost, 3> cost;
    std::array<uint32_t, 2> from;
    uint32_t to;
  };

  std::vector<Step> steps;
  std::vector<std::array<double, 3>> lengths;  // beside the steps; empty unless they are wanted

  size_t node_count() const { return ready_after_.size(); }
  bool has(Rank rank) const { return (selected_[rank / 64].bits >> rank % 64 & 1) != 0; }

  // After how many steps a selected node's slot has all that comes down to it.
  uint32_t ready_after(Rank rank) const {
    const Word& word = selected_[rank / 64];
    return ready_after_[word.before + std::popcount(word.bits & ((uint64_t{1} << rank % 64) - 1))];
  }

 private:
  static constexpr size_t ahead = 12;  // how many nodes early their arcs are fetched

  // A way into a node or a target.
  struct Input {
    uint32_t slot;
    Cost cost;
    double length;
  };

  void add_steps(std::span<const Input> inputs, uint32_t to);
  std::vector<Rank> select_nodes(const Lists<UpArc>& arcs, std::span<const MatrixSeed> seeds);

  // A bit for each of 64 ranks, and how many are selected before those.
  struct Word {
    uint64_t bits;
    size_t before;
  };
  bool with_lengths_;
  std::vector<Word> selected_;
  std::vector<uint32_t> ready_after_;  // in ascending rank
};

}  // namespace roadknn
