#include "core/knn/multi_entrance_cursor.h"

#include "core/base/sort.h"

namespace roadknn {

std::optional<Neighbour> MultiEntranceCursor::next() {
  while (ahead_.empty() && !is_last_round_) search_round();
  if (ahead_.empty()) return {};
  const Neighbour found = ahead_.back();
  ahead_.pop_back();
  return found;
}

// The k nearest of all are among the k nearest of some entrance.
void MultiEntranceCursor::search_round() {
  const uint64_t first = request_.k == none ? request_.expected : 16;
  round_k_ = static_cast<uint32_t>(
      std::min<uint64_t>(request_.k, std::max(first, uint64_t{8} * round_k_)));
  std::vector<Neighbour> all;
  for (const Position& entrance : entrances_) {
    cursor_.start(entrance, {round_k_, request_.max_cost, request_.more_to_come});
    while (const std::optional<Neighbour> found = cursor_.next()) all.push_back(*found);
    const Counters last = cursor_.counters();
    counters_.settled += last.settled;
    counters_.queue_operations += last.queue_operations;
    counters_.queue_peak = std::max(counters_.queue_peak, last.queue_peak);
  }
  sort_long(all, [](Neighbour a, Neighbour b) {
    return std::tie(a.cost, a.id) < std::tie(b.cost, b.id);
  });

  for (const Neighbour& found : all) {
    stop::poll();
    if (taken_.size() == round_k_) break;
    if (taken_.insert(found.id).second) ahead_.push_back(found);
  }
  std::ranges::reverse(ahead_);
  is_last_round_ = round_k_ == request_.k || taken_.size() < round_k_;
}

}  // namespace roadknn
