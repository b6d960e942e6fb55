#pragma once

#include <algorithm>

#include "core/base/image.h"
#include "core/base/stop.h"

namespace roadknn {

// Items grouped by the member `Key`, in space proportional to the items however large the keys are.
// Most keys have no items, and a directory over their high bits shows that in two loads.
template <class T, auto Key>
class SparseLists {
 public:
  SparseLists() = default;

  // Keys are below `key_count`. Items of one key keep their order.
  SparseLists(const std::vector<T>& items, size_t key_count) {
    while ((key_count >> shift_) > 32 * items.size()) ++shift_;
    const auto blocks = Lists<uint32_t>::gather((key_count >> shift_) + 1, [&](auto emit) {
      for (uint32_t i = 0; i < items.size(); ++i) emit(uint64_t{items[i].*Key} >> shift_, i);
    });
    std::vector<uint32_t> order(blocks.items.begin(), blocks.items.end());
    for (size_t block = 0; shift_ > 0 && block < blocks.size(); ++block) {
      stop::poll();
      if (blocks[block].size() < 2) continue;
      std::ranges::sort(order.begin() + blocks.first[block],
                        order.begin() + blocks.first[block + 1], {},
                        [&](uint32_t i) { return std::pair(items[i].*Key, i); });
    }
    std::vector<T> sorted;
    sorted.reserve(items.size());
    for (const uint32_t i : order) sorted.push_back(items[i]);
    blocks_ = {std::vector(blocks.first.begin(), blocks.first.end()), std::move(sorted)};
  }

  std::span<const T> operator[](uint32_t key) const {
    const std::span<const T> block = blocks_[uint64_t{key} >> shift_];
    if (block.empty() || shift_ == 0) return block;
    const auto found = std::ranges::equal_range(block, key, {}, Key);
    return {found.begin(), found.end()};
  }

  // Every item, by ascending key.
  const Array<T>& all() const { return blocks_.items; }

  auto fields() { return std::tie(blocks_, shift_); }

 private:
  Lists<T> blocks_;
  uint32_t shift_ = 0;
};

}  // namespace roadknn
