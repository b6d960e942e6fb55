#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace roadknn {

// Union-find. A set is known by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  void join(uint32_t a, uint32_t b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

  // The set of each member.
  std::vector<uint32_t> finish() && {
    for (uint32_t& parent : parent_) parent = parent_[parent];
    return std::move(parent_);
  }

 private:
  uint32_t find(uint32_t member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  std::vector<uint32_t> parent_;  // never higher than the member
};

}  // namespace roadknn
