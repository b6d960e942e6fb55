// Flags packed into words. Unlike std::vector<bool>, they can be part of an image.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace roadknn::flags {

using Word = uint64_t;

inline std::vector<Word> all_set(size_t count) {
  std::vector<Word> words(count / 64 + 1, ~Word{0});
  return words;
}

inline bool is_set(const Word* words, uint32_t index) {
  return (words[index / 64] >> index % 64 & 1) != 0;
}

inline void set(std::vector<Word>& words, uint32_t index, bool value) {
  const Word bit = Word{1} << index % 64;
  words[index / 64] = value ? words[index / 64] | bit : words[index / 64] & ~bit;
}

}  // namespace roadknn::flags
