#pragma once

#include <bit>
#include <cstdint>

namespace roadknn {

// A digest of content. Cached parts are found by the hash of what they were made from, so a part
// can never be paired with other data than its own.
using ContentHash = uint64_t;

// Folds `word` into `state`; a bijection in each, with full avalanche.
constexpr uint64_t mix(uint64_t state, uint64_t word) {
  uint64_t x = std::rotl(state, 27) * 0x9e3779b97f4a7c15U + word + 0x632be59bd9b4e019U;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

// Adding zero turns -0.0 into 0.0, so equal numbers have equal bits.
inline uint64_t bits(double value) { return std::bit_cast<uint64_t>(value + 0.0); }

}  // namespace roadknn
