#pragma once

#include <algorithm>

#include "core/base/stop.h"

namespace roadknn {

// Sorts an array that may be long enough to keep a cancel waiting, and is often sorted already.
template <class Range, class Less>
void sort_long(Range& range, Less less) {
  if (std::is_sorted(range.begin(), range.end(), less)) return;
  std::sort(range.begin(), range.end(), [&](const auto& a, const auto& b) {
    stop::poll();
    return less(a, b);
  });
}

}  // namespace roadknn
