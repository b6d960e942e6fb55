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

void CostTable::reset(std::span<const Vertex> vertices) {
  stop::poll();
  for (const Vertex key : keys_) key_of_[key] = none;
  keys_.clear();
  for (const Vertex vertex : vertices) {
    if (key_of_[vertex] != none) continue;
    key_of_[vertex] = static_cast<uint32_t>(keys_.size());
    keys_.push_back(vertex);
  }
  costs_.assign(keys_.size() * keys_.size(), unreachable);
  for (size_t key = 0; key < keys_.size(); ++key) at(key, key) = 0;
}

void CostTable::add(Vertex from, Vertex to, Cost cost) {
  if (key_of_[to] == none) return;
  Cost& known = at(key_of_[from], key_of_[to]);
  known = std::min(known, cost);
}

void CostTable::add(std::span<const Vertex> vertices, std::span<const Cost> costs) {
  auto cost = costs.begin();
  for (const Vertex from : vertices)
    for (const Vertex to : vertices) add(from, to, *cost++);
}

std::vector<Cost> CostTable::extract(std::span<const Vertex> vertices) {
  std::vector<Cost> costs;
  costs.reserve(vertices.size() * vertices.size());
  for (const Vertex from : vertices)
    for (const Vertex to : vertices) costs.push_back(at(key_of_[from], key_of_[to]));
  return costs;
}

void CostTable::close_over(std::span<const Vertex> vertices) {
  for (const Vertex middle : vertices) {
    stop::poll();
    pivot(costs_.data(), keys_.size(), key_of_[middle]);
  }
}

}  // namespace roadknn
