// Per-node and per-POI working memory. It is borrowed from a pool, and wiped in time proportional
// to what was written, so a small search on a large network stays small. Untouched pages cost
// nothing, because "not written" is all zero bytes.
#pragma once

#include <algorithm>
#include <bit>
#include <type_traits>
#include <vector>

#include "core/base/prefetch.h"
#include "core/base/types.h"

namespace roadknn {

// Zeroed memory, which must be zero again when it is destroyed.
class ZeroedBlock {
 public:
  explicit ZeroedBlock(size_t bytes);
  ZeroedBlock(const ZeroedBlock&) = delete;
  ZeroedBlock& operator=(const ZeroedBlock&) = delete;
  ~ZeroedBlock();

  void* data() const { return data_; }

 private:
  void* data_ = nullptr;
  size_t bytes_;
};

// T{} must be all zero bytes, and is what an untouched slot holds.
template <class T>
class Scratch {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Scratch(size_t size)
      : block_(size * sizeof(T)), slots_(static_cast<T*>(block_.data())) {}
  ~Scratch() { clear(); }

  const T& operator[](uint32_t index) const { return slots_[index]; }

  // For the first write to a slot since clear().
  T& touch(uint32_t index) {
    touched_.push_back(index);
    return slots_[index];
  }

  // For a slot that has been touched.
  T& edit(uint32_t index) { return slots_[index]; }

  const std::vector<uint32_t>& touched() const { return touched_; }

  void clear() {
    for (const uint32_t index : touched_) slots_[index] = T{};
    touched_.clear();
  }

 private:
  ZeroedBlock block_;
  T* slots_;
  std::vector<uint32_t> touched_;
};

// A set of indexes.
class Marks {
 public:
  explicit Marks(size_t size) : marks_(size) {}

  bool operator[](uint32_t index) const { return marks_[index]; }
  void clear() { marks_.clear(); }

  // Whether it was new.
  bool insert(uint32_t index) {
    if (marks_[index]) return false;
    marks_.touch(index) = true;
    return true;
  }

 private:
  Scratch<bool> marks_;
};

// The least cost seen for each index, `unreachable` at first.
class Distances {
 public:
  explicit Distances(size_t size) : bits_(size) {}

  Cost operator[](uint32_t index) const { return std::bit_cast<Cost>(bits_[index] ^ flip); }
  const std::vector<uint32_t>& reached() const { return bits_.touched(); }
  void clear() { bits_.clear(); }

  [[gnu::always_inline]] void prefetch_around(uint32_t index) const {
    roadknn::prefetch_around(&bits_[index]);
  }

  // Whether `cost` is less than what was there.
  bool improve(uint32_t index, Cost cost) {
    if (!(cost < (*this)[index])) return false;
    uint64_t& slot = bits_[index] == 0 ? bits_.touch(index) : bits_.edit(index);
    slot = std::bit_cast<uint64_t>(cost) ^ flip;
    return true;
  }

  // The same without the branch on the outcome, for loops where it cannot be predicted.
  void lower(uint32_t index, Cost cost) {
    const Cost least = std::min(cost, (*this)[index]);
    uint64_t& slot = bits_[index] == 0 ? bits_.touch(index) : bits_.edit(index);
    slot = std::bit_cast<uint64_t>(least) ^ flip;
  }

 private:
  static constexpr auto flip = std::bit_cast<uint64_t>(unreachable);
  Scratch<uint64_t> bits_;
};

}  // namespace roadknn
