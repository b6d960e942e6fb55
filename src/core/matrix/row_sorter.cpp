#include "core/matrix/row_sorter.h"

#include <algorithm>
#include <utility>

#include "core/base/sort.h"

namespace roadknn {
namespace {

// Keeps equal costs in their order.
void insertion_sort(std::span<Hit> hits) {
  for (size_t i = 1; i < hits.size(); ++i) {
    if (hits[i - 1].cost <= hits[i].cost) continue;
    const Hit hit = hits[i];
    size_t to = i;
    for (; to > 0 && hit.cost < hits[to - 1].cost; --to) hits[to] = hits[to - 1];
    hits[to] = hit;
  }
}

}  // namespace

std::span<const Hit> RowSorter::cheapest(std::span<const Cost> costs, uint32_t k) {
  constexpr uint32_t crowded = 24;  // hits in a bucket; more are too slow to sort by insertion
  Cost highest = 1e-280;            // keeps the scale finite
  for (const Cost cost : costs) highest = std::max(highest, cost == unreachable ? 0 : cost);

  // The last bucket is for what cannot be reached, and has nothing else.
  const auto last = static_cast<uint32_t>(2 * costs.size() + 1);
  const double scale = (last - 1) / highest;
  bucket_of_.resize(costs.size());
  next_.assign(last + 1, 0);
  for (size_t column = 0; column < costs.size(); ++column)
    ++next_[bucket_of_[column] =
                static_cast<uint32_t>(std::min<double>(costs[column] * scale, last))];

  uint32_t wanted = 0;  // the hits in the buckets up to that of the k-th
  uint32_t largest = 0;
  uint32_t end = 0;
  for (; end < last && wanted < k; ++end) {
    largest = std::max(largest, next_[end]);
    const uint32_t size = std::exchange(next_[end], wanted);
    wanted += size;
  }
  hits_.resize(costs.size());
  for (uint32_t column = 0; column < costs.size(); ++column)
    if (bucket_of_[column] < end) hits_[next_[bucket_of_[column]]++] = {column, costs[column]};

  const std::span<Hit> hits(hits_.data(), wanted);
  for (uint32_t bucket = 0, first = 0; largest > crowded && bucket < end; first = next_[bucket++])
    if (std::span<Hit> crowd = hits.subspan(first, next_[bucket] - first); crowd.size() > crowded)
      sort_long(crowd, [](const Hit& a, const Hit& b) {
        return std::tie(a.cost, a.poi) < std::tie(b.cost, b.poi);
      });
  insertion_sort(hits);
  return hits.first(std::min(wanted, k));
}

}  // namespace roadknn
