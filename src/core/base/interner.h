#pragma once

#include <bit>
#include <vector>

#include "core/base/long_vectors.h"
#include "core/base/types.h"

namespace roadknn {

// A hash table of indexes into an array that the caller keeps. It never grows.
class Interner {
 public:
  explicit Interner(size_t capacity) : slots_(filled(std::bit_ceil(capacity * 3 / 2 + 2), none)) {}

  // The slot of the index that `matches`; if there is none, the empty slot to store it in.
  template <class Slots, class Matches>
  static auto& probe(Slots& slots, uint64_t hash, Matches matches) {
    const size_t mask = slots.size() - 1;
    size_t at = hash & mask;
    while (slots[at] != none && !matches(slots[at])) at = (at + 1) & mask;
    return slots[at];
  }

  template <class Matches>
  uint32_t& slot(uint64_t hash, Matches matches) {
    return probe(slots_, hash, matches);
  }

  std::vector<uint32_t> take_slots() { return std::move(slots_); }

 private:
  std::vector<uint32_t> slots_;
};

}  // namespace roadknn
