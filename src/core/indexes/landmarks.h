// Lower bounds with no coordinates (Goldberg and Harrelson, 2005). For a landmark L, the triangle
// inequality puts cost(v, p) above both cost(L, p) - cost(L, v) and cost(v, L) - cost(p, L).
#pragma once

#include <array>

#include "core/graph/network.h"

namespace roadknn {

// The costs from and to some vertices that lie far apart in the largest strongly connected
// component.
struct LandmarkCosts {
  static constexpr PartInfo info{"landmarks", Basis::costs};
  static LandmarkCosts build(Network& network, Direction);

  static constexpr size_t count = 16;
  static constexpr size_t most_vertices = 8'000'000;  // a gigabyte for each direction
  using Row = std::array<Cost, count>;

  Array<Row> from, to;  // by vertex; `to` is empty if it would be the same

  auto fields() { return std::tie(from, to); }
};

// The landmarks as a search in one direction sees them.
class Landmarks {
 public:
  using Row = LandmarkCosts::Row;

  // A target's side of both inequalities. It has the same size however many ends there are.
  struct Goal {
    Row from, to;
  };

  Landmarks(Network& network, Direction direction);

  Goal goal(std::span<const End> ends) const;

  // Passes over the remaining landmarks once the bound is above `enough`. Where a landmark reaches
  // neither side the difference is NaN, which std::max ignores as its second argument.
  Cost bound(Vertex vertex, const Goal& goal, Cost enough) const {
    const Row& from = from_[vertex];
    const Row& to = to_[vertex];
    Cost most = 0;
    for (size_t first = 0; first < from.size() && most <= enough; first += batch)
      for (size_t i = first; i < first + batch; ++i)
        most = std::max(most, std::max(std::max(0.0, goal.from[i] - from[i]), to[i] - goal.to[i]));
    return most;
  }

 private:
  static constexpr size_t batch = 4;

  const Row* from_;
  const Row* to_;
};

}  // namespace roadknn
