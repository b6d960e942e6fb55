// The straight-line bound from a vertex to the nearest of several goals, all measured at once in the
// lanes of a vector. It is in single precision, and gives up more than rounding can add.
#pragma once

#include "core/base/dispatch.h"
#include "core/search/waypoints.h"

namespace roadknn {

class GoalLanes {
 public:
  GoalLanes(const StraightLine& line, const Waypoints& waypoints);

  void clear();
  void add(const Destination& goal);

  // `unreachable` if there is no goal.
  Cost bound(Vertex vertex) const {
    if (count_ == 0) return unreachable;
    const Waypoint& from = waypoints_.of_vertex[vertex];
    Floats least, other;
    measure(from, blocks_.front(), least);
    for (const Block& block : std::span(blocks_).subspan(1)) {
      measure(from, block, other);
      least = least < other ? least : other;
    }
    auto half = lesser(__builtin_shufflevector(least, least, 0, 1, 2, 3),
                       __builtin_shufflevector(least, least, 4, 5, 6, 7));
    half = lesser(half, __builtin_shufflevector(half, half, 2, 3, 0, 1));
    half = lesser(half, __builtin_shufflevector(half, half, 1, 0, 3, 2));
    return rate_ * (half > 0 ? half : 0)[0];
  }

 private:
  struct alignas(64) Block {
    float x[float_lanes], y[float_lanes], z[float_lanes];
    float beyond[float_lanes];  // metres to add; infinite in a lane that is not in use
  };

  template <class Half>
  static Half lesser(Half a, Half b) {
    return a < b ? a : b;
  }

  static void measure(const Waypoint& from, const Block& to, Floats& metres) {
    const Floats x = *reinterpret_cast<const StoredFloats*>(to.x) - from.x;
    const Floats y = *reinterpret_cast<const StoredFloats*>(to.y) - from.y;
    const Floats z = *reinterpret_cast<const StoredFloats*>(to.z) - from.z;
    const Floats squared = x * x + y * y + z * z;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < float_lanes; ++lane) metres[lane] = std::sqrt(squared[lane]);
    metres += *reinterpret_cast<const StoredFloats*>(to.beyond);
  }

  void add(const Waypoint& centre, double radius, Cost cost);

  const StraightLine& line_;
  const Waypoints& waypoints_;
  double rate_;
  std::vector<Block> blocks_;
  size_t count_ = 0;
};

}  // namespace roadknn
