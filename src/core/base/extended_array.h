#pragma once

#include <limits>

#include "core/base/image.h"

namespace roadknn {

// An array that may go on in a second, short one that belongs to another part. Only the first is
// in the image.
template <class T>
class ExtendedArray {
 public:
  ExtendedArray() = default;
  ExtendedArray(std::vector<T>&& elements)  // NOLINT(google-explicit-constructor)
      : items_(std::move(elements)) {}

  // A view of this array, with `added` from the index `from` on. That is past a gap if the array
  // was left empty for want of anything to say.
  ExtendedArray with(size_t from, const Array<T>& added) const {
    ExtendedArray both;
    both.items_ = Array<T>(items_.slice(0, items_.size()));
    both.added_ = added.slice(0, added.size());
    if (!added.empty()) both.added_from_ = from;
    return both;
  }
  ExtendedArray with(const Array<T>& added) const { return with(items_.size(), added); }

  const T& operator[](size_t i) const {
    if (i < added_from_) [[likely]]
      return items_[i];
    return added_[i - added_from_];
  }

  size_t size() const { return added_.empty() ? items_.size() : added_from_ + added_.size(); }
  bool empty() const { return size() == 0; }

  // False in the gap. `i` must be an index that the array would have if it were full.
  bool has(size_t i) const { return i < items_.size() || i >= added_from_; }

  // The stretch must not lie across the two arrays.
  std::span<const T> slice(size_t from, size_t to) const {
    return from < added_from_ ? items_.slice(from, to)
                              : added_.subspan(from - added_from_, to - from);
  }

  auto fields() { return std::tie(items_); }

 private:
  Array<T> items_;
  std::span<const T> added_;
  size_t added_from_ = std::numeric_limits<size_t>::max();
};

}  // namespace roadknn
