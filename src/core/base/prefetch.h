// GCC drops a call to a function that does nothing but prefetch, unless it is inlined first. So
// every such function, here and elsewhere, is always_inline.
#pragma once

#include <cstdint>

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

}  // namespace roadknn
