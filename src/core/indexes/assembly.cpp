#include "core/indexes/assembly.h"

#include <utility>

#include "core/base/dispatch.h"

namespace roadknn {
namespace {

// out[j] = the least of costs[i] + matrix[rows[i]][j], for `width` columns rounded up to whole
// blocks. Without `rows`, they are the first rows of the matrix.
ROADKNN_VECTORIZED void min_plus(std::span<const Cost> costs, const uint32_t* rows,
                                 const Cost* matrix, size_t stride, Cost* out, size_t width) {
  using Lanes = Cost __attribute__((vector_size(GTree::block / 2 * sizeof(Cost))));
  for (size_t column = 0; column < width; column += GTree::block) {
    Lanes left = Lanes{} + unreachable;
    Lanes right = left;
    for (size_t i = 0; i < costs.size(); ++i) {
      const Cost* row = matrix + (rows != nullptr ? rows[i] : i) * stride + column;
      Lanes a;
      Lanes b;
      std::memcpy(&a, row, sizeof a);
      std::memcpy(&b, row + GTree::block / 2, sizeof b);
      a += costs[i];
      b += costs[i];
      left = a < left ? a : left;
      right = b < right ? b : right;
    }
    std::memcpy(out + column, &left, sizeof left);
    std::memcpy(out + column + GTree::block / 2, &right, sizeof right);
  }
}

}  // namespace

Assembly::Assembly(Network& network, Direction direction, Counters& counters)
    : gtree_(GTree::require(network, direction)),
      graph_(network.get<Graph>(direction)),
      counters_(counters),
      start_of_(gtree_.cells.size()),
      in_leaf_(gtree_.largest_leaf),
      queue_(counters) {}

void Assembly::start(std::span<const Seed> seeds) {
  start_of_.clear();
  in_leaf_.clear();
  queue_.clear();
  left_leaf_ = false;
  used_ = 1;
  top_ = leaf_ = gtree_.slots[seeds[0].node].leaf;

  const size_t count = gtree_.borders[leaf_].size();
  const uint32_t start = start_of_.touch(leaf_) = allot(count);
  Cost* costs = &costs_[start];
  std::fill_n(costs, count, unreachable);
  for (const Seed& seed : seeds) {
    const std::span<const Cost> row = gtree_.to_borders(gtree_.slots[seed.node]);
    for (size_t i = 0; i < count; ++i) costs[i] = std::min(costs[i], seed.cost + row[i]);
    reach(seed.node, seed.cost);
  }
}

uint32_t Assembly::allot(size_t count) {
  const uint32_t start = used_;
  used_ += static_cast<uint32_t>(count);
  if (costs_.size() < used_ + GTree::block) costs_.resize(2 * size_t{used_} + GTree::block);
  return start;
}

// The costs from the origin to the cell's borders. The span is valid until another cell is
// materialized.
std::span<const Cost> Assembly::to_borders(Cell cell) {
  if (start_of_[cell] == 0) materialize(cell);
  return {&costs_[start_of_[cell]], gtree_.borders[cell].size()};
}

// Moves `top_` to its parent. That gives the costs to all the parent's keys, which are the borders
// of its children and include its own.
void Assembly::upward() {
  const Cell from = top_;
  top_ = tree::parent(from);
  ++counters_.settled;
  const size_t width = gtree_.cells[top_].key_count;
  const std::span<const uint32_t> borders = gtree_.borders[top_];
  const uint32_t keys = allot(width);
  const uint32_t own = start_of_.touch(top_) = allot(borders.size());
  min_plus(to_borders(from), nullptr,
           &gtree_.matrices[gtree_.cells[top_].matrix + gtree_.cells[from].first_key * width],
           width, &costs_[keys], width);

  for (size_t i = 0; i < borders.size(); ++i) costs_[own + i] = costs_[keys + borders[i]];
  for (uint32_t which = 0; which < tree::fanout; ++which)
    if (const Cell child = tree::child(top_, which); child != from)
      start_of_.touch(child) = keys + gtree_.cells[child].first_key;
}

void Assembly::materialize(Cell cell) {
  if (cell == 0 || tree::contains(tree::parent(cell), leaf_)) {
    while (start_of_[cell] == 0) upward();
    return;
  }
  const Cell parent = tree::parent(cell);
  if (start_of_[parent] == 0) materialize(parent);
  ++counters_.settled;
  const size_t width = gtree_.borders[cell].size();
  const uint32_t start = start_of_.touch(cell) = allot(width);
  min_plus(to_borders(parent), gtree_.borders[parent].data(),
           &gtree_.matrices[gtree_.cells[parent].matrix + gtree_.cells[cell].first_key],
           gtree_.cells[parent].key_count, &costs_[start], width);
}

Cost Assembly::to_cell(Cell cell) {
  Cost least = unreachable;
  for (const Cost cost : to_borders(cell)) least = std::min(least, cost);
  return least;
}

Cost Assembly::to_node(GTree::Slot slot) {
  const std::span<const Cost> row = gtree_.from_borders(slot);
  __builtin_prefetch(row.data());
  const std::span<const Cost> costs = to_borders(slot.leaf);
  Cost least = unreachable;
  for (size_t i = 0; i < row.size(); ++i) least = std::min(least, costs[i] + row[i]);
  return least;
}

void Assembly::reach(Node node, Cost cost) {
  if (in_leaf_.improve(gtree_.slots[node].key, cost)) queue_.push({cost, node});
}

Cost Assembly::leaf_frontier() {
  return queue_.top_key(
      [&](const Entry& entry) { return entry.key > in_leaf_[gtree_.slots[entry.node].key]; });
}

NodeCost Assembly::settle_in_leaf() {
  const auto [cost, node] = queue_.pop();
  ++counters_.settled;
  for (const Arc& arc : graph_.out[node]) {
    if (gtree_.slots[arc.head].leaf == leaf_) {
      reach(arc.head, cost + arc.cost);
    } else if (!std::exchange(left_leaf_, true)) {
      // The matrix may round a sum a little lower than the search did. Taking the maximum keeps a
      // settled node from being settled again.
      const std::span<const Node> borders = gtree_.leaf_borders[leaf_];
      for (size_t i = 0; i < borders.size(); ++i)
        reach(borders[i], std::max(cost, to_borders(leaf_)[i]));
    }
  }
  return {node, cost};
}

Cost Assembly::to_node(Node node) {
  const GTree::Slot slot = gtree_.slots[node];
  if (slot.leaf != leaf_) return to_node(slot);
  while (leaf_frontier() < in_leaf_[slot.key]) settle_in_leaf();
  return in_leaf_[slot.key];
}

}  // namespace roadknn
