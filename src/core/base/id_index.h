#pragma once

#include <algorithm>

#include "core/base/extended_array.h"
#include "core/base/hash.h"
#include "core/base/interner.h"
#include "core/base/long_vectors.h"
#include "core/base/stop.h"

namespace roadknn {

// Ids that have come, gone or got a new index since an IdIndex was made.
template <class Id>
struct IdEdits {
  struct Moved {
    Id id;
    uint32_t index;  // `none` if it is gone
  };

  Array<Id> added;     // the ids of the further indexes
  Array<Moved> moved;  // by id

  auto fields() { return std::tie(added, moved); }
};

// Maps our indexes to users' distinct ids, and back. Ids that count up one by one need no memory.
// Finding an id takes one load where they are dense, and a hash table where they are not.
template <class Id>
class IdIndex {
 public:
  IdIndex() = default;

  explicit IdIndex(std::vector<Id> ids) : size_(ids.size()) {
    if (ids.empty()) return;
    const auto [low, high] = std::ranges::minmax(ids);
    lowest_ = word(low);
    if (word(high) - lowest_ == ids.size() - 1 && std::ranges::is_sorted(ids)) return;

    kind_ = word(high) - lowest_ < 3 * ids.size() ? Kind::dense : Kind::sparse;
    if (kind_ == Kind::dense) {
      std::vector<uint32_t> slots = filled(word(high) - lowest_ + 1, none);
      std::vector<uint32_t> offsets;
      offsets.reserve(ids.size());
      for (uint32_t i = 0; i < ids.size(); ++i) {
        stop::poll();
        slots[offsets.emplace_back(word(ids[i]) - lowest_)] = i;
      }
      slots_ = std::move(slots);
      offsets_ = std::move(offsets);
    } else {
      Interner table(ids.size());
      for (uint32_t i = 0; i < ids.size(); ++i) {
        stop::poll();
        table.slot(mix(0, word(ids[i])), [](uint32_t) { return false; }) = i;
      }
      slots_ = table.take_slots();
      ids_ = std::move(ids);
    }
  }

  // A view of this index, which has no edits yet, and of `edits`.
  IdIndex with(const IdEdits<Id>& edits) const {
    IdIndex both;
    both.ids_ = ids_.with(size_, edits.added);
    both.offsets_ = Array<uint32_t>(offsets_.slice(0, offsets_.size()));
    both.slots_ = Array<uint32_t>(slots_.slice(0, slots_.size()));
    both.moved_ = edits.moved.slice(0, edits.moved.size());
    both.size_ = size_ + edits.added.size();
    both.unedited_size_ = size_;
    both.lowest_ = lowest_;
    both.kind_ = kind_;
    return both;
  }

  Id operator[](uint32_t index) const {
    if (ids_.has(index)) return ids_[index];
    return static_cast<Id>(lowest_ + (kind_ == Kind::dense ? offsets_[index] : index));
  }
  size_t size() const { return size_; }

  // False if the index's id is gone, or now has another index.
  bool is_current(uint32_t index) const { return moved_.empty() || find((*this)[index]) == index; }

  // The id's index, or `none`.
  uint32_t find(Id id) const {
    if (moved_.empty()) return find_unedited(id, size_);
    const auto moved = std::ranges::lower_bound(moved_, id, {}, &IdEdits<Id>::Moved::id);
    return moved != moved_.end() && moved->id == id ? moved->index
                                                    : find_unedited(id, unedited_size_);
  }

  auto fields() { return std::tie(ids_, offsets_, slots_, size_, lowest_, kind_); }

 private:
  enum class Kind : uint8_t { consecutive, dense, sparse };

  static uint64_t word(Id id) { return static_cast<uint64_t>(id); }

  uint32_t find_unedited(Id id, size_t count) const {
    const uint64_t offset = word(id) - lowest_;
    if (kind_ == Kind::dense) return offset < slots_.size() ? slots_[offset] : none;
    if (kind_ == Kind::consecutive) return offset < count ? static_cast<uint32_t>(offset) : none;
    return Interner::probe(slots_, mix(0, word(id)), [&](uint32_t i) { return ids_[i] == id; });
  }

  ExtendedArray<Id> ids_;    // where they are sparse, and those that edits have added
  Array<uint32_t> offsets_;  // where they are dense: each less the lowest
  Array<uint32_t> slots_;
  std::span<const typename IdEdits<Id>::Moved> moved_;
  size_t size_ = 0, unedited_size_ = 0;
  uint64_t lowest_ = 0;
  Kind kind_ = Kind::consecutive;
};

}  // namespace roadknn
