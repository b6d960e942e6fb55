#pragma once

#include <algorithm>

#include "core/base/types.h"
#include "core/geometry/frame.h"

namespace roadknn {

// A bounding box, which is empty at first.
struct Extent {
  Point low{unreachable, unreachable}, high{-unreachable, -unreachable};

  bool empty() const { return !(low.x <= high.x && low.y <= high.y); }

  void include(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }

  Extent moved(double along_x) const {
    return {{low.x + along_x, low.y}, {high.x + along_x, high.y}};
  }

  Extent intersection(const Extent& other) const {
    return {{std::max(low.x, other.low.x), std::max(low.y, other.low.y)},
            {std::min(high.x, other.high.x), std::min(high.y, other.high.y)}};
  }
};

}  // namespace roadknn
