// Filling, copying or growing a vector of hundreds of megabytes takes long enough to keep a cancel
// waiting, mostly in page faults. These do so a few megabytes at a time.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/stop.h"

namespace roadknn {

// Calls work(from, to) for consecutive ranges of `count` elements, and polls between them.
template <class T, class Work>
void in_stretches(size_t count, Work work) {
  constexpr size_t stretch = (size_t{8} << 20) / sizeof(T);
  for (size_t from = 0; from < count; from += stretch) {
    if (from > 0) stop::poll();
    work(from, std::min(from + stretch, count));
  }
}

template <class T>
std::vector<T> filled(size_t count, const T& value = T()) {
  std::vector<T> result;
  result.reserve(count);
  in_stretches<T>(count, [&](size_t, size_t to) { result.resize(to, value); });
  return result;
}

// `elements` is contiguous. The copy has room for at least `capacity` of them.
template <class Range, class T = std::iter_value_t<decltype(std::declval<Range>().data())>>
std::vector<T> copy_of(const Range& elements, size_t capacity = 0) {
  std::vector<T> result;
  result.reserve(std::max(capacity, elements.size()));
  in_stretches<T>(elements.size(), [&](size_t from, size_t to) {
    result.insert(result.end(), elements.data() + from, elements.data() + to);
  });
  return result;
}

// push_back(), for a vector whose length is not known beforehand.
template <class T>
void push_long(std::vector<T>& vector, std::type_identity_t<T> element) {
  if (vector.size() == vector.capacity()) [[unlikely]]
    vector = copy_of(vector, 2 * vector.size() + 1);
  vector.push_back(element);
}

}  // namespace roadknn
