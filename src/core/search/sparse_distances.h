#pragma once

#include <utility>
#include <vector>

#include "core/base/types.h"

namespace roadknn {

// Distances in a hash table, for when many searches are open at once: memory follows what has been
// reached, not the size of the network.
class SparseDistances {
 public:
  explicit SparseDistances(size_t /*size*/ = 0) {}

  Cost operator[](uint32_t index) const { return slots_[find(index)].cost; }

  // Shrinks the table to what the last search needed, so that wiping it never takes longer than
  // that search did.
  void clear() {
    while (bits_ > first_bits && size_ * 8 < size_t{1} << bits_) --bits_;
    slots_.assign(size_t{1} << bits_, {});
    size_ = 0;
  }

  // Whether `cost` is less than what was there.
  bool improve(uint32_t index, Cost cost) {
    Slot& slot = slots_[find(index)];
    if (!(cost < slot.cost)) return false;
    size_ += slot.index == none ? 1 : 0;
    slot = {cost, index};
    if (size_ * 2 > slots_.size()) grow();
    return true;
  }

 private:
  struct Slot {
    Cost cost = unreachable;
    uint32_t index = none;
  };

  static constexpr unsigned first_bits = 5;

  size_t find(uint32_t index) const {
    size_t at = index * uint64_t{0x9e3779b97f4a7c15} >> (64 - bits_);
    while (slots_[at].index != index && slots_[at].index != none)
      at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  void grow() {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(size_t{1} << ++bits_)))
      if (slot.index != none) slots_[find(slot.index)] = slot;
  }

  unsigned bits_ = first_bits;
  std::vector<Slot> slots_ = std::vector<Slot>(size_t{1} << first_bits);
  size_t size_ = 0;
};

}  // namespace roadknn
