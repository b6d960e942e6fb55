// A cost for each origin of a block, held in vector registers of `Bytes` bytes. With lengths, each
// lane also has the metres of the path that its cost belongs to.
//
// Everything here is inlined, so that it takes on the instruction set of the calling function.
#pragma once

#include "core/matrix/matrix_search.h"

namespace roadknn {

// The same in memory: one of these for the costs, followed by another if there are lengths.
struct alignas(64) StoredLanes {
  double of[matrix_block];

  static StoredLanes all_unreachable() {
    StoredLanes lanes{};
    std::ranges::fill(lanes.of, unreachable);
    return lanes;
  }
};

template <size_t Bytes, bool WithLengths>
class Lanes {
 public:
  static constexpr size_t stored = WithLengths ? 2 : 1;

  [[gnu::always_inline]] explicit Lanes(const StoredLanes* from) {
#pragma GCC unroll 32
    for (size_t i = 0; i < stored * count; ++i) vectors_[i] = vectors_of(from)[i];
  }

  [[gnu::always_inline]] void store(StoredLanes* to) const {
#pragma GCC unroll 32
    for (size_t i = 0; i < stored * count; ++i) reinterpret_cast<Vector*>(to)[i] = vectors_[i];
  }

  [[gnu::always_inline]] void extend(Cost cost, double length) {
#pragma GCC unroll 32
    for (size_t i = 0; i < stored * count; ++i) vectors_[i] += i < count ? cost : length;
  }

  // Each lane takes the path of `tail` and one more arc, if that is cheaper than its own.
  [[gnu::always_inline]] void relax(const Lanes& tail, Cost cost, double length) {
#pragma GCC unroll 32
    for (size_t i = 0; i < count; ++i) {
      const Vector known = vectors_[i];
      const Vector through = tail.vectors_[i] + cost;
      if constexpr (WithLengths)
        vectors_[count + i] =
            through < known ? tail.vectors_[count + i] + length : vectors_[count + i];
      vectors_[i] = through < known ? through : known;
    }
  }

  // The same for lanes that are in memory.
  [[gnu::always_inline]] void relax_into(StoredLanes* head, Cost cost, double length) const {
    Lanes lanes(head);
    lanes.relax(*this, cost, length);
    lanes.store(head);
  }

 private:
  // NOLINTNEXTLINE(modernize-use-using): GCC drops a dependent attribute from an alias
  typedef double Vector __attribute__((vector_size(Bytes), may_alias));
  static constexpr size_t count = sizeof(StoredLanes) / Bytes;

  [[gnu::always_inline]] static const Vector* vectors_of(const StoredLanes* lanes) {
    return reinterpret_cast<const Vector*>(lanes);
  }

  Vector vectors_[stored * count];
};

}  // namespace roadknn
