#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <utility>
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

// A min-queue on `Entry::key`. It has no decrease-key: push again, and skip the stale entry when it
// comes out. Its memory survives clear(). `counters` must outlive it.
//
// It is a tournament. Entries stay in their slots, and a change replays the matches from one slot
// to the root. Unlike a heap's, that path is known beforehand and has no branch to mispredict. A
// pop leaves its matches unplayed, since a push usually follows and can take over the slot.
template <class Entry>
class Queue {
 public:
  explicit Queue(Counters& counters) : counters_(&counters) {}
  Queue(Queue&& other) noexcept : counters_(other.counters_) { *this = std::move(other); }
  Queue& operator=(Queue&& other) noexcept {
    entries_.swap(other.entries_);
    winners_.swap(other.winners_);
    free_.swap(other.free_);
    std::swap(width_, other.width_);
    std::swap(size_, other.size_);
    std::swap(popped_, other.popped_);
    std::swap(counters_, other.counters_);
    return *this;
  }
  ~Queue() { clear(); }

  bool empty() const { return size_ == 0; }
  const Entry& top() const { return entries_[champion()]; }
  Cost top_key() const { return empty() ? unreachable : top().key; }

  // The same, after dropping the stale entries at the top.
  template <class IsStale>
  Cost top_key(IsStale is_stale) {
    while (!empty() && is_stale(top())) pop();
    return top_key();
  }

  void clear() {
    counters_->queued -= size_;
    size_ = width_ = 0;
    popped_ = none;
    free_.clear();
  }

  void push(const Entry& entry) {
    uint32_t slot = std::exchange(popped_, none);
    if (slot == none) {
      if (free_.empty()) widen();
      slot = free_.back();
      free_.pop_back();
    }
    entries_[slot] = entry;
    replay(slot, rank(entry.key));
    ++size_;
    ++counters_->queue_operations;
    counters_->queue_peak = std::max(counters_->queue_peak, ++counters_->queued);
  }

  Entry pop() {
    popped_ = champion();
    --size_;
    ++counters_->queue_operations;
    --counters_->queued;
    return entries_[popped_];
  }

  // Lets `update` change every entry's key, and drops those for which it returns false.
  template <class Update>
  void rekey(Update update) {
    if (empty()) return;
    champion();
    counters_->queue_operations += size_;
    for (uint32_t slot = 0; slot < width_; ++slot) {
      Winner& leaf = winners_[width_ + slot];
      if (leaf.rank == vacant) continue;
      if (update(entries_[slot])) {
        leaf.rank = rank(entries_[slot].key);
      } else {
        leaf.rank = vacant;
        free_.push_back(slot);
        --size_;
        --counters_->queued;
      }
    }
    play_all();
  }

 private:
  struct Winner {
    int64_t rank;
    uint64_t slot;
  };

  static constexpr int64_t vacant = std::numeric_limits<int64_t>::max();

  // An integer in the same order as the key, which is quicker to compare and select.
  static int64_t rank(Cost key) {
    const auto bits = std::bit_cast<int64_t>(key);
    return bits ^ (bits >> 63 & vacant);
  }

  uint32_t champion() const {
    if (popped_ != none) {
      free_.push_back(popped_);
      replay(std::exchange(popped_, none), vacant);
    }
    return static_cast<uint32_t>(winners_[1].slot);
  }

  void replay(uint64_t slot, int64_t least) const {
    Winner* const winners = winners_.data();
    size_t node = width_ + slot;
    for (; node > 1; node /= 2) {
      winners[node] = {least, slot};
      const Winner other = winners[node ^ 1];
      const uint64_t lost = -static_cast<uint64_t>(other.rank < least);
      slot ^= (slot ^ other.slot) & lost;
      least = std::min(least, other.rank);
    }
    winners[1] = {least, slot};
  }

  void play_all() {
    for (size_t node = width_; --node > 0;)
      winners_[node] =
          winners_[2 * node + (winners_[2 * node + 1].rank < winners_[2 * node].rank ? 1 : 0)];
  }

  [[gnu::noinline]] void widen() {
    const size_t old = std::exchange(width_, std::max<size_t>(4, 2 * width_));
    if (entries_.size() < width_) {
      winners_.resize(2 * width_);
      entries_.resize(width_);
    }
    std::copy_n(&winners_[old], old, &winners_[width_]);
    for (size_t slot = width_; slot-- > old;) {
      winners_[width_ + slot] = {vacant, slot};
      free_.push_back(static_cast<uint32_t>(slot));
    }
    play_all();
  }

  std::vector<Entry> entries_;           // by slot
  mutable std::vector<Winner> winners_;  // the root is 1, and the slots start at `width_`
  mutable std::vector<uint32_t> free_;
  mutable uint32_t popped_ = none;  // the slot whose matches are unplayed
  size_t width_ = 0;                // slots in play; a power of two
  size_t size_ = 0;
  Counters* counters_;
};

}  // namespace roadknn
