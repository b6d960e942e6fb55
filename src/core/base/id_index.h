#pragma once

#include <algorithm>

#include "core/base/hash.h"
#include "core/base/image.h"
#include "core/base/interner.h"
#include "core/base/stop.h"

namespace roadknn {

// Maps our indexes to users' distinct ids, and back. Finding an id takes one load where the ids are
// dense, as in a serial column, and a hash table where they are not.
template <class Id>
class IdIndex {
 public:
  IdIndex() = default;

  explicit IdIndex(std::vector<Id> ids) {
    if (!ids.empty()) {
      const auto [low, high] = std::ranges::minmax(ids);
      lowest_ = word(low);
      dense_ = word(high) - lowest_ < 3 * ids.size();
      if (dense_) {
        std::vector<uint32_t> slots(word(high) - lowest_ + 1, none);
        for (uint32_t i = 0; i < ids.size(); ++i) slots[word(ids[i]) - lowest_] = i;
        slots_ = std::move(slots);
      } else {
        Interner table(ids.size());
        for (uint32_t i = 0; i < ids.size(); ++i) {
          stop::poll();
          table.slot(mix(0, word(ids[i])), [](uint32_t) { return false; }) = i;
        }
        slots_ = table.take_slots();
      }
    }
    ids_ = std::move(ids);
  }

  Id operator[](uint32_t index) const { return ids_[index]; }
  size_t size() const { return ids_.size(); }

  // The id's index, or `none`.
  uint32_t find(Id id) const {
    if (dense_) return word(id) - lowest_ < slots_.size() ? slots_[word(id) - lowest_] : none;
    return Interner::probe(slots_, mix(0, word(id)), [&](uint32_t i) { return ids_[i] == id; });
  }

  auto fields() { return std::tie(ids_, slots_, lowest_, dense_); }

 private:
  static uint64_t word(Id id) { return static_cast<uint64_t>(id); }

  Array<Id> ids_;
  Array<uint32_t> slots_;
  uint64_t lowest_ = 0;
  bool dense_ = true;
};

}  // namespace roadknn
