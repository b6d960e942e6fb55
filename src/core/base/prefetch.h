// GCC drops a call to a function that does nothing but prefetch, unless it is inlined first. So
// every such function, here and elsewhere, is always_inline.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace roadknn {

// Nodes are numbered along the roads, so a search that has reached one will soon need the memory on
// both sides of its entry.
[[gnu::always_inline]] inline void prefetch_around(const void* item) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(item) - 64));
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(item) + 64));
}

// For a short list, which lies on a cache line or two.
template <class List>
[[gnu::always_inline]] inline void prefetch_ends(const List& list) {
  __builtin_prefetch(list.data());
  __builtin_prefetch(list.data() + list.size());
}

// Lets one piece of code fetch early from an array that another is about to read. It may outlive
// the array, since a prefetch of any address is harmless.
class PrefetchHint {
 public:
  PrefetchHint() = default;
  template <class T>
  explicit PrefetchHint(const T* array)
      : address_(reinterpret_cast<uintptr_t>(array)), stride_(sizeof(T)) {}

  // The element and its two neighbours, which must be small.
  [[gnu::always_inline]] void fetch_around(size_t index) const {
    if (stride_ == 0) return;
    for (const uintptr_t at : {(index - 1) * stride_, (index + 2) * stride_ - 1})
      __builtin_prefetch(reinterpret_cast<const void*>(address_ + at));
  }

 private:
  uintptr_t address_ = 0;
  size_t stride_ = 0;
};

}  // namespace roadknn
