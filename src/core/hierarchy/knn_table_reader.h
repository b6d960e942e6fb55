#pragma once

#include <cmath>
#include <utility>

#include "core/hierarchy/knn_table.h"
#include "core/search/scratch.h"

namespace roadknn {

// Merges the kNN table's lists for the seeds of an origin.
class KnnTableReader {
 public:
  KnnTableReader(const KnnTable& table, size_t poi_count) : table_(table), seen_(poi_count) {}

  [[gnu::always_inline]] void prefetch(std::span<const Seed> seeds) const {
    for (const Seed& seed : seeds) {
      const auto* list = reinterpret_cast<const std::byte*>(cursor_at(seed).list);
      for (size_t at = 0; at < sizeof(KnnTable::List); at += image::alignment)
        __builtin_prefetch(list + at);
    }
  }

  // The `k` nearest POIs and those that tie with the last, in ascending cost and index; fewer where
  // the table cannot vouch for more. Good until the next call.
  std::span<const Hit> read(std::span<const Seed> seeds, uint32_t k) {
    const uint32_t size = seeds.size() == 1   ? copy(cursor_at(seeds[0]), k)
                          : seeds.size() == 2 ? merge(cursor_at(seeds[0]), cursor_at(seeds[1]), k)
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

  // A list, with the cost from the origin to the node that it is of.
  struct Cursor {
    const KnnTable::List* list;
    Cost offset;
    uint32_t index = 0;

    Cost cost(uint32_t at) const { return offset + list->cost[at]; }
  };

  Cursor cursor_at(Seed seed) const {
    const KnnTable::Reference reference = table_.of(seed.node);
    return {&table_.lists[reference.list], seed.cost + reference.offset};
  }

  bool is_enough(Cost next, uint32_t size, uint32_t k) const {
    return next >= limit_ || (size >= k && next != hits_[size - 1].cost);
  }

  uint32_t copy(Cursor only, uint32_t k) {
    limit_ = only.cost(last);
    uint32_t size = 0;
    for (; !is_enough(only.cost(size), size, k); ++size)
      hits_[size] = {only.list->poi[size], only.cost(size)};
    return size;
  }

  // Which list is next cannot be predicted, so the loop selects and does not branch.
  uint32_t merge(Cursor first, Cursor second, uint32_t k) {
    const KnnTable::List& a = *first.list;
    const KnnTable::List& b = *second.list;
    limit_ = std::min(first.cost(last), second.cost(last));
    uint32_t size = 0;
    for (uint32_t i = 0, j = 0;;) {
      const Cost by_a = first.cost(i);
      const Cost by_b = second.cost(j);
      const Cost cost = std::min(by_a, by_b);
      if (is_enough(cost, size, k)) break;
      const Poi poi = a.poi[i] ^ ((a.poi[i] ^ b.poi[j]) & -static_cast<Poi>(by_b < by_a));
      i += static_cast<uint32_t>(a.poi[i] == poi) & static_cast<uint32_t>(i < last);
      j += static_cast<uint32_t>(b.poi[j] == poi) & static_cast<uint32_t>(j < last);
      size += offer(size, {poi, cost});
    }
    return forget_seen(size);
  }

  uint32_t merge(std::span<const Seed> seeds, uint32_t k) {
    hits_.resize(std::max(hits_.size(), seeds.size() * KnnTable::width));
    cursors_.clear();
    limit_ = unreachable;
    for (const Seed& seed : seeds)
      limit_ = std::min(limit_, cursors_.emplace_back(cursor_at(seed)).cost(last));
    for (uint32_t size = 0;;) {
      Cursor& next = *std::ranges::min_element(
          cursors_, {}, [](const Cursor& each) { return each.cost(each.index); });
      const Hit hit{next.list->poi[next.index], next.cost(next.index)};
      if (is_enough(hit.cost, size, k)) return forget_seen(size);
      size += offer(size, hit);
      ++next.index;
    }
  }

  // Writes the hit at `size`, and returns 1 if its POI is new, so that it is kept.
  uint32_t offer(uint32_t size, Hit hit) {
    hits_[size] = hit;
    return static_cast<uint32_t>(!std::exchange(seen_.edit(hit.poi), true));
  }

  uint32_t forget_seen(uint32_t size) {
    for (uint32_t i = 0; i < size; ++i) seen_.edit(hits_[i].poi) = false;
    return size;
  }

  const KnnTable& table_;
  Scratch<bool> seen_;  // wiped by each merge itself
  std::vector<Hit> hits_ = std::vector<Hit>(size_t{2} * KnnTable::width);
  std::vector<Cursor> cursors_;
  Cost limit_ = 0;
};

}  // namespace roadknn
