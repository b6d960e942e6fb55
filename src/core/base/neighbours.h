#pragma once

#include <utility>

#include "core/base/image.h"
#include "core/base/stop.h"
#include "core/base/types.h"

namespace roadknn {

// The adjacency lists of an undirected graph, without loops. A neighbour comes once for each pair.
// Calls `each_pair(join)` twice; it must call join(a, b) for the same pairs both times.
template <class EachPair>
Lists<uint32_t> adjacency(size_t count, EachPair each_pair) {
  return Lists<uint32_t>::gather(count, [&](auto emit) {
    each_pair([&](uint32_t a, uint32_t b) {
      stop::poll();
      if (a == b) return;
      emit(a, b);
      emit(b, a);
    });
  });
}

// The same with each neighbour once.
template <class EachPair>
Lists<uint32_t> distinct_neighbours(size_t count, EachPair each_pair) {
  const Lists<uint32_t> all = adjacency(count, each_pair);
  std::vector<uint32_t> first{0};
  std::vector<uint32_t> distinct;
  first.reserve(count + 1);
  distinct.reserve(all.items.size());
  std::vector<uint32_t> last_seen_from = filled(count, none);
  for (uint32_t from = 0; from < count; ++from) {
    stop::poll();
    for (const uint32_t other : all[from])
      if (std::exchange(last_seen_from[other], from) != from) distinct.push_back(other);
    first.push_back(static_cast<uint32_t>(distinct.size()));
  }
  return {std::move(first), std::move(distinct)};
}

}  // namespace roadknn
