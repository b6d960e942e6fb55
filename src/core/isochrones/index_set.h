#pragma once

#include "core/base/sort.h"
#include "core/search/scratch.h"

namespace roadknn {

// A set of indexes, a bit for each, that can be read in ascending order. Like all scratch space, it
// takes time in proportion to its members.
class IndexSet {
 public:
  explicit IndexSet(size_t size) : words_(size / 64 + 1) {}

  bool operator[](uint32_t index) const { return (words_[index / 64] >> index % 64 & 1) != 0; }
  void clear() { words_.clear(); }

  void insert(uint32_t index) {
    uint64_t& word = words_[index / 64] == 0 ? words_.touch(index / 64) : words_.edit(index / 64);
    word |= uint64_t{1} << index % 64;
  }

  template <class Visit>
  void each(Visit visit) const {
    std::vector<uint32_t> used = words_.touched();
    sort_long(used, std::less());
    for (const uint32_t word : used) {
      stop::poll();
      for (uint64_t bits = words_[word]; bits != 0; bits &= bits - 1)
        visit(64 * word + static_cast<uint32_t>(std::countr_zero(bits)));
    }
  }

 private:
  Scratch<uint64_t> words_;
};

}  // namespace roadknn
