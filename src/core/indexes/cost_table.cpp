#include "core/indexes/cost_table.h"

#include <algorithm>

#include "core/base/dispatch.h"
#include "core/base/stop.h"

namespace roadknn {
namespace {

ROADKNN_VECTORIZED void pivot(Cost* costs, size_t size, size_t middle) {
  const Cost* onward = costs + middle * size;
  for (size_t from = 0; from < size; ++from) {
    Cost* row = costs + from * size;
    const Cost first = row[middle];
    if (first == unreachable || from == middle) continue;
    for (size_t to = 0; to < size; ++to) row[to] = std::min(row[to], first + onward[to]);
  }
}

}  // namespace

void CostTable::reset(std::span<const Node> nodes) {
  stop::poll();
  for (const Node key : keys_) key_of_[key] = none;
  keys_.clear();
  for (const Node node : nodes) {
    if (key_of_[node] != none) continue;
    key_of_[node] = static_cast<uint32_t>(keys_.size());
    keys_.push_back(node);
  }
  costs_.assign(keys_.size() * keys_.size(), unreachable);
  for (size_t key = 0; key < keys_.size(); ++key) at(key, key) = 0;
}

void CostTable::add(Node from, Node to, Cost cost) {
  if (key_of_[to] == none) return;
  Cost& known = at(key_of_[from], key_of_[to]);
  known = std::min(known, cost);
}

void CostTable::add(std::span<const Node> nodes, std::span<const Cost> costs) {
  auto cost = costs.begin();
  for (const Node from : nodes)
    for (const Node to : nodes) add(from, to, *cost++);
}

std::vector<Cost> CostTable::extract(std::span<const Node> nodes) {
  std::vector<Cost> costs;
  costs.reserve(nodes.size() * nodes.size());
  for (const Node from : nodes)
    for (const Node to : nodes) costs.push_back(at(key_of_[from], key_of_[to]));
  return costs;
}

void CostTable::close_over(std::span<const Node> nodes) {
  for (const Node middle : nodes) {
    stop::poll();
    pivot(costs_.data(), keys_.size(), key_of_[middle]);
  }
}

}  // namespace roadknn
