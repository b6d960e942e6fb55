#pragma once

#include <cmath>
#include <utility>

#include "core/hierarchy/knn_table.h"
#include "core/search/scratch.h"

namespace roadknn {

// Merges the answer table's rows for the seeds of an origin.
class KnnTableReader {
 public:
  KnnTableReader(const KnnTable& table, size_t poi_count) : table_(table), seen_(poi_count) {}

  [[gnu::always_inline]] void prefetch(std::span<const Seed> seeds) const {
    for (const Seed& seed : seeds) {
      const auto* row = reinterpret_cast<const std::byte*>(&table_.of_node[seed.node]);
      for (size_t at = 0; at < sizeof(KnnTable::List); at += image::alignment)
        __builtin_prefetch(row + at);
    }
  }

  // The `k` nearest POIs and those that tie with the last, in ascending cost and index; fewer where
  // the table cannot vouch for more. Good until the next call.
  std::span<const Hit> read(std::span<const Seed> seeds, uint32_t k) {
    const uint32_t size = seeds.size() == 1   ? copy(seeds[0], k)
                          : seeds.size() == 2 ? merge(seeds[0], seeds[1], k)
                                              : merge(seeds, k);
    const std::span<Hit> hits(hits_.data(), size);
    if (std::ranges::adjacent_find(hits, {}, &Hit::cost) != hits.end())
      std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.cost, hit.poi); });
    return hits;
  }

  // After a read() with k = none, every POI up to this cost has been returned.
  Cost known_to() const { return limit_ == unreachable ? limit_ : std::nextafter(limit_, -1.0); }

 private:
  static constexpr uint32_t last = KnnTable::width - 1;

  uint32_t copy(Seed seed, uint32_t k) {
    const KnnTable::List& row = table_.of_node[seed.node];
    limit_ = seed.cost + row.cost[last];
    for (uint32_t size = 0;; ++size) {
      const Cost cost = seed.cost + row.cost[size];
      if (cost >= limit_ || (size >= k && cost != hits_[size - 1].cost)) return size;
      hits_[size] = {row.poi[size], cost};
    }
  }

  // Which row is next cannot be predicted, so the loop selects and does not branch.
  uint32_t merge(Seed first, Seed second, uint32_t k) {
    const KnnTable::List& a = table_.of_node[first.node];
    const KnnTable::List& b = table_.of_node[second.node];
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

  uint32_t merge(std::span<const Seed> seeds, uint32_t k) {
    hits_.resize(std::max(hits_.size(), seeds.size() * KnnTable::width));
    cursors_.clear();
    limit_ = unreachable;
    for (const Seed& seed : seeds) {
      const KnnTable::List& list = table_.of_node[seed.node];
      limit_ = std::min(limit_, seed.cost + list.cost[last]);
      cursors_.push_back({seed.cost + list.cost[0], seed.cost, &list, 0});
    }
    uint32_t size = 0;
    for (;;) {
      Cursor& next = *std::ranges::min_element(cursors_, {}, &Cursor::key);
      if (next.key >= limit_ || (size >= k && next.key != hits_[size - 1].cost)) break;
      const Poi poi = next.list->poi[next.index];
      hits_[size] = {poi, next.key};
      size += static_cast<uint32_t>(!std::exchange(seen_.edit(poi), true));
      next.key = next.offset + next.list->cost[++next.index];
    }
    for (uint32_t i = 0; i < size; ++i) seen_.edit(hits_[i].poi) = false;
    return size;
  }

  struct Cursor {
    Cost key, offset;
    const KnnTable::List* list;
    uint32_t index;
  };

  const KnnTable& table_;
  Scratch<bool> seen_;  // wiped by merge() itself
  std::vector<Hit> hits_ = std::vector<Hit>(size_t{2} * KnnTable::width);
  std::vector<Cursor> cursors_;
  Cost limit_ = 0;
};

}  // namespace roadknn
