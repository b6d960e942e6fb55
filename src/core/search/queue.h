#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/types.h"

namespace roadknn {

// What roadknn_last_search() reports.
struct Counters {
  uint64_t settled = 0;
  uint64_t queue_operations = 0;
  uint64_t queue_peak = 0;  // the most entries in all of a search's queues at once
  uint64_t queued = 0;      // the entries in them now

  // A queue that is cleared for the next search takes its entries out of `queued` itself.
  void restart() { settled = queue_operations = queue_peak = 0; }
};

// A binary min-heap on `Entry::key`. It has no decrease-key: push again, and skip the stale entry
// when it comes out. Its memory survives clear(). `counters` must outlive it.
template <class Entry>
class Queue {
 public:
  explicit Queue(Counters& counters) : counters_(&counters) {}
  Queue(Queue&&) noexcept = default;
  Queue& operator=(Queue&& other) noexcept {
    std::swap(heap_, other.heap_);
    std::swap(counters_, other.counters_);
    return *this;
  }
  ~Queue() { clear(); }

  bool empty() const { return heap_.empty(); }
  size_t size() const { return heap_.size(); }
  const Entry& top() const { return heap_.front(); }
  Cost top_key() const { return heap_.empty() ? unreachable : heap_.front().key; }

  void clear() {
    counters_->queued -= heap_.size();
    heap_.clear();
  }

  void push(const Entry& entry) {
    heap_.emplace_back();
    sift_up(heap_.size() - 1, entry);
    ++counters_->queue_operations;
    counters_->queue_peak = std::max(counters_->queue_peak, ++counters_->queued);
  }

  // Moves the hole to the bottom without a branch to mispredict, then fills it from there.
  Entry pop() {
    const Entry least = heap_.front();
    const size_t last = heap_.size() - 1;
    size_t hole = 0;
    for (size_t child = 1; child < last; child = 2 * hole + 1) {
      child += heap_[child + 1].key < heap_[child].key ? 1 : 0;
      if (child == last) break;
      heap_[hole] = heap_[child];
      hole = child;
    }
    sift_up(hole, Entry(heap_[last]));
    heap_.pop_back();
    ++counters_->queue_operations;
    --counters_->queued;
    return least;
  }

  std::span<const Entry> entries() const { return heap_; }

  // Lets `update` change every entry's key, and drops those for which it returns false.
  template <class Update>
  void rekey(Update update) {
    const size_t before = heap_.size();
    size_t kept = 0;
    for (size_t i = 0; i < before; ++i)
      if (Entry entry = heap_[i]; update(entry)) sift_up(kept++, entry);
    heap_.resize(kept);
    counters_->queue_operations += before;
    counters_->queued -= before - kept;
  }

 private:
  void sift_up(size_t hole, const Entry& entry) {
    while (hole > 0 && entry.key < heap_[(hole - 1) / 2].key) {
      heap_[hole] = heap_[(hole - 1) / 2];
      hole = (hole - 1) / 2;
    }
    heap_[hole] = entry;
  }

  std::vector<Entry> heap_;
  Counters* counters_;
};

}  // namespace roadknn
