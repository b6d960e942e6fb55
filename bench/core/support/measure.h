#pragma once

#include <chrono>

#include "core/knn/knn_cursor.h"

namespace roadknn::bench {

template <class Work>
double seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Means over the queries.
struct Figures {
  double microseconds = 0, settled = 0, queue_operations = 0, queue_peak = 0;

  void count(const Counters& counters, size_t of) {
    settled += static_cast<double>(counters.settled) / static_cast<double>(of);
    queue_operations += static_cast<double>(counters.queue_operations) / static_cast<double>(of);
    queue_peak += static_cast<double>(counters.queue_peak) / static_cast<double>(of);
  }
};

// One pass to build and warm what the algorithm needs, then the fastest of `passes` more.
inline Figures measure(const std::shared_ptr<PoiIndex>& poi_index, std::string_view algorithm,
                       std::span<const Position> origins, uint32_t k, int passes = 2) {
  KnnCursor cursor(poi_index, Direction::outbound, algorithm);
  const auto ask = [&](Position origin) {
    cursor.start(origin, {k});
    while (cursor.next()) continue;
  };
  Figures figures{unreachable};
  for (const Position& origin : origins) {
    ask(origin);
    figures.count(cursor.counters(), origins.size());
  }
  for (int pass = 0; pass < passes; ++pass) {
    const double total = seconds([&] { std::ranges::for_each(origins, ask); });
    figures.microseconds =
        std::min(figures.microseconds, 1e6 * total / static_cast<double>(origins.size()));
  }
  return figures;
}

}  // namespace roadknn::bench
