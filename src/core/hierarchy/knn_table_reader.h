#pragma once

#include <cmath>
#include <utility>

#include "core/hierarchy/knn_table.h"
#include "core/search/scratch.h"

namespace roadknn {

// Merges the answer table's rows for the one or two ends of an origin.
class KnnTableReader {
 public:
  KnnTableReader(const KnnTable& answers, size_t poi_count) : answers_(answers), seen_(poi_count) {}

  [[gnu::always_inline]] void prefetch(std::span<const End> ends) const {
    for (const End& end : ends) {
      const auto* row = reinterpret_cast<const std::byte*>(&answers_.of_vertex[end.vertex]);
      for (size_t at = 0; at < sizeof(KnnTable::List); at += image::alignment)
        __builtin_prefetch(row + at);
    }
  }

  // The `k` nearest POIs and those that tie with the last, in ascending cost and index; fewer where
  // the table cannot vouch for more. Good until the next call.
  std::span<const Hit> read(std::span<const End> ends, uint32_t k) {
    const std::span<Hit> hits(hits_.data(),
                              ends.size() == 1 ? copy(ends[0], k) : merge(ends[0], ends[1], k));
    if (std::ranges::adjacent_find(hits, {}, &Hit::cost) != hits.end())
      std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.cost, hit.poi); });
    return hits;
  }

  // After a read() with k = none, every POI up to this cost has been returned.
  Cost known_to() const { return limit_ == unreachable ? limit_ : std::nextafter(limit_, -1.0); }

 private:
  static constexpr uint32_t last = KnnTable::width - 1;

  uint32_t copy(End end, uint32_t k) {
    const KnnTable::List& row = answers_.of_vertex[end.vertex];
    limit_ = end.cost + row.cost[last];
    for (uint32_t size = 0;; ++size) {
      const Cost cost = end.cost + row.cost[size];
      if (cost >= limit_ || (size >= k && cost != hits_[size - 1].cost)) return size;
      hits_[size] = {row.poi[size], cost};
    }
  }

  // Which row is next cannot be predicted, so the loop selects and does not branch.
  uint32_t merge(End first, End second, uint32_t k) {
    const KnnTable::List& a = answers_.of_vertex[first.vertex];
    const KnnTable::List& b = answers_.of_vertex[second.vertex];
    limit_ = std::min(first.cost + a.cost[last], second.cost + b.cost[last]);
    uint32_t size = 0;
    for (uint32_t i = 0, j = 0;;) {
      const Cost by_a = first.cost + a.cost[i];
      const Cost by_b = second.cost + b.cost[j];
      const Cost cost = std::min(by_a, by_b);
      if (cost >= limit_ || (size >= k && cost != hits_[size - 1].cost)) break;
      const Poi poi = a.poi[i] ^ ((a.poi[i] ^ b.poi[j]) & -static_cast<Poi>(by_b < by_a));
      i += static_cast<uint32_t>(a.poi[i] == poi) & static_cast<uint32_t>(i < last);
      j += static_cast<uint32_t>(b.poi[j] == poi) & static_cast<uint32_t>(j < last);
      hits_[size] = {poi, cost};
      size += static_cast<uint32_t>(!std::exchange(seen_.edit(poi), true));
    }
    for (uint32_t i = 0; i < size; ++i) seen_.edit(hits_[i].poi) = false;
    return size;
  }

  const KnnTable& answers_;
  Scratch<bool> seen_;  // wiped by merge() itself
  std::array<Hit, size_t{2} * KnnTable::width> hits_;
  Cost limit_ = 0;
};

}  // namespace roadknn
