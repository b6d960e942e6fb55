// Lower bounds with no coordinates (Goldberg and Harrelson, 2005). For a landmark L, the triangle
// inequality puts cost(v, p) above both cost(L, p) - cost(L, v) and cost(v, L) - cost(p, L).
#pragma once

#include <array>

#include "core/graph/network.h"

namespace roadknn {

// The costs from and to some nodes that lie far apart in the largest strongly connected
// component.
struct LandmarkCosts {
  static constexpr PartInfo info{"landmarks", Dependency::costs};
  static LandmarkCosts build(Network& network, Direction);

  static constexpr size_t count = 16;
  static constexpr size_t most_nodes = 8'000'000;  // a gigabyte for each direction
  using Vector = std::array<Cost, count>;

  Array<Vector> from, to;  // by node; `to` is empty if it would be the same

  auto fields() { return std::tie(from, to); }
};

// The landmarks as a search in one direction sees them.
class Landmarks {
 public:
  using Vector = LandmarkCosts::Vector;

  // The target's terms in both inequalities, combined over all its seeds.
  struct Target {
    Vector from, to;
  };

  Landmarks(Network& network, Direction direction);

  Target destination(std::span<const Seed> seeds) const;

  // Skips the remaining landmarks once the bound is above `enough`. If a landmark reaches neither
  // the node nor the target, the difference is NaN, which std::max ignores as its second argument.
  Cost bound(Node node, const Target& target, Cost enough) const {
    const Vector& from = from_[node];
    const Vector& to = to_[node];
    Cost most = 0;
    for (size_t first = 0; first < from.size() && most <= enough; first += batch)
      for (size_t i = first; i < first + batch; ++i)
        most =
            std::max(most, std::max(std::max(0.0, target.from[i] - from[i]), to[i] - target.to[i]));
    return most;
  }

 private:
  static constexpr size_t batch = 4;

  const Vector* from_;
  const Vector* to_;
};

}  // namespace roadknn
