#pragma once

#include "core/hierarchy/metric.h"

namespace roadknn {

// For each arc of the Metric, the metres of the path that its cost comes from.
struct ArcLengths : OnHierarchy {
  static constexpr PartInfo info{"arc_lengths", Dependency::costs};
  static ArcLengths build(Network& network, Direction);

  Array<double> outbound, inbound;

  // Beside the items of Metric::climbing().
  const Array<double>& climbing(Direction direction) const {
    return direction == Direction::inbound ? inbound : outbound;
  }

  auto fields() { return std::tie(outbound, inbound); }
};

}  // namespace roadknn
