#pragma once

#include <cmath>
#include <utility>

#include "core/hierarchy/knn_table.h"
#include "core/search/scratch.h"

namespace roadknn {

// Merges the kNN table's lists for the seeds of an origin.
class KnnTableReader {
 public:
  KnnTableReader(const KnnTable& table, size_t poi_count)
      : table_(table), last_(table.width - 1), seen_(poi_count) {}

  uint32_t width() const { return table_.width; }

  // Finds the lists of the seeds, of which there must be one at least, and starts to fetch them.
  // The two ends of an edge mostly refer to the same two.
  void start(std::span<const Seed> seeds) {
    if (cursors_.size() < 2 * seeds.size()) {
      cursors_.resize(2 * seeds.size());
      hits_.resize(cursors_.size() * table_.width);
    }
    count_ = 0;
    for (const Seed& seed : seeds) {
      const KnnTable::References& references = table_.references[seed.node];
      add(references.list[0], seed.cost + references.offset[0]);
      if (references.size() == 2) add(references.list[1], seed.cost + references.offset[1]);
    }
  }

  // The `k` nearest POIs and those that tie with the last, in ascending cost and index; fewer where
  // the table cannot vouch for more. Good until the next call.
  std::span<const Hit> read(uint32_t k) {
    limit_ = unreachable;
    for (uint32_t i = 0; i < count_; ++i) limit_ = std::min(limit_, cursors_[i].cost(last_));
    limit_ *= 1 - rounding;
    k = std::min(k, table_.width);
    uint32_t size = count_ == 1   ? copy(cursors_[0], k)
                    : count_ == 2 ? merge<2>(k)
                    : count_ == 3 ? merge<3>(k)
                    : count_ == 4 ? merge<4>(k)
                                  : merge_all(k);
    if (size > last_) {  // several lists can give more POIs than a repair keeps up
      limit_ = hits_[last_].cost * (1 - rounding);
      while (size > 0 && hits_[size - 1].cost >= limit_) --size;
    }
    const std::span<Hit> hits(hits_.data(), size);
    if (std::ranges::adjacent_find(hits, {}, &Hit::cost) != hits.end())
      std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.cost, hit.poi); });
    return hits;
  }

  // After a read() with k = none, every POI up to this cost has been returned.
  Cost known_to() const { return limit_ == unreachable ? limit_ : std::nextafter(limit_, -1.0); }

 private:
  // Two costs that differ by less than this share may tie on paper. A repair does not keep up an
  // entry that ties with the last.
  static constexpr double rounding = 1e-11;

  // A list, with the cost from the origin to the node that it is of.
  struct Cursor {
    KnnTable::List list;
    Cost offset;
    uint32_t index;

    Cost cost(uint32_t at) const { return offset + list.cost[at]; }
    Hit hit() const { return {list.poi[index], cost(index)}; }
  };

  [[gnu::always_inline]] void add(uint32_t index, Cost offset) {
    const KnnTable::List list = table_.list(index);
    for (uint32_t i = 0; i < count_; ++i) {
      if (cursors_[i].list.cost != list.cost) continue;
      cursors_[i].offset = std::min(cursors_[i].offset, offset);
      return;
    }
    cursors_[count_++] = {list, offset, 0};
    for (uint32_t at = 0; at < last_; at += 16) {
      __builtin_prefetch(list.cost + at);
      __builtin_prefetch(list.cost + at + 8);
      __builtin_prefetch(list.poi + at);
    }
  }

  bool is_enough(Cost next, uint32_t size, uint32_t k) const {
    return next >= limit_ || (size >= k && next > hits_[size - 1].cost * (1 + rounding));
  }

  uint32_t copy(Cursor only, uint32_t k) {
    uint32_t size = 0;
    for (; !is_enough(only.cost(size), size, k); ++size)
      hits_[size] = {only.list.poi[size], only.cost(size)};
    return size;
  }

  // Which list is next cannot be predicted, so the loop selects and does not branch.
  template <size_t Count>
  uint32_t merge(uint32_t k) {
    std::array<Cursor, Count> all;
    std::copy_n(cursors_.begin(), Count, all.begin());
    const uint32_t last = last_;
    for (uint32_t size = 0;;) {
      Hit next = all[0].hit();
#pragma GCC unroll 4
      for (size_t i = 1; i < Count; ++i) {
        const Hit other = all[i].hit();
        next.poi ^= (next.poi ^ other.poi) & -static_cast<Poi>(other.cost < next.cost);
        next.cost = std::min(next.cost, other.cost);
      }
      if (is_enough(next.cost, size, k)) return forget_seen(size);
#pragma GCC unroll 4
      for (Cursor& each : all)
        each.index += static_cast<uint32_t>(each.hit().poi == next.poi) &
                      static_cast<uint32_t>(each.index < last);
      size += offer(size, next);
    }
  }

  uint32_t merge_all(uint32_t k) {
    for (uint32_t size = 0;;) {
      Cursor& next =
          *std::ranges::min_element(std::span(cursors_).first(count_), {},
                                    [](const Cursor& each) { return each.cost(each.index); });
      const Hit hit = next.hit();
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
  uint32_t last_;
  Scratch<bool> seen_;  // wiped by each merge itself
  std::vector<Hit> hits_;
  std::vector<Cursor> cursors_;
  uint32_t count_ = 0;  // of the cursors in use
  Cost limit_ = 0;
};

}  // namespace roadknn
