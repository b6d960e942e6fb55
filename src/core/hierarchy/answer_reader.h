#pragma once

#include <cmath>
#include <utility>

#include "core/hierarchy/answers.h"
#include "core/search/scratch.h"

namespace roadknn {

// Merges the answer table's rows for the one or two ends of an origin.
class AnswerReader {
 public:
  AnswerReader(const Answers& answers, size_t poi_count) : answers_(answers), seen_(poi_count) {}

  // The `k` nearest POIs and those that tie with the last, in ascending cost and index; fewer where
  // the table cannot vouch for more. Good until the next call.
  std::span<const Hit> read(std::span<const End> ends, uint32_t k) {
    const Answers::Row& a = answers_.of_vertex[ends.front().vertex];
    const Answers::Row& b = answers_.of_vertex[ends.back().vertex];
    for (const Answers::Row* row : {&a, &b})
      for (size_t at = 0; at < sizeof *row; at += image::alignment)
        __builtin_prefetch(reinterpret_cast<const std::byte*>(row) + at);

    const Cost to_a = ends.front().cost;
    const Cost to_b = ends.size() == 2 ? ends.back().cost : unreachable;
    limit_ = std::min(to_a + a.cost[last], to_b + b.cost[last]);

    // Which row is next cannot be predicted, so the loop selects and does not branch.
    uint32_t size = 0;
    uint32_t ties = 0;
    Cost previous = -1;
    for (uint32_t i = 0, j = 0;;) {
      const Cost by_a = to_a + a.cost[i];
      const Cost by_b = to_b + b.cost[j];
      const Cost cost = std::min(by_a, by_b);
      if (cost >= limit_ || (size >= k && cost != previous)) break;
      const Poi poi = a.poi[i] ^ ((a.poi[i] ^ b.poi[j]) & -static_cast<Poi>(by_b < by_a));
      i += static_cast<uint32_t>((a.poi[i] == poi) & (i < last));
      j += static_cast<uint32_t>((b.poi[j] == poi) & (j < last));
      hits_[size] = {poi, cost};
      size += static_cast<uint32_t>(!std::exchange(seen_.edit(poi), true));
      ties += static_cast<uint32_t>(std::exchange(previous, cost) == cost);
    }

    const std::span<Hit> hits(hits_.data(), size);
    for (const Hit& hit : hits) seen_.edit(hit.poi) = false;
    if (ties > 0)
      std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.cost, hit.poi); });
    return hits;
  }

  // After a read() with k = none, every POI up to this cost has been returned.
  Cost known_to() const { return limit_ == unreachable ? limit_ : std::nextafter(limit_, -1.0); }

 private:
  static constexpr uint32_t last = Answers::width - 1;

  const Answers& answers_;
  Scratch<bool> seen_;  // wiped by read() itself
  std::array<Hit, size_t{2} * Answers::width> hits_;
  Cost limit_ = 0;
};

}  // namespace roadknn
