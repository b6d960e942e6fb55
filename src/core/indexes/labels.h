// Hub labels (Abraham, Delling, Goldberg and Werneck, 2012), read off the hierarchy. A node's
// label is the nodes that its upward search reaches at their true cost. The highest node of some
// shortest path is in the label of its start and in the reverse label of its end.
#pragma once

#include "core/hierarchy/hierarchy.h"
#include "core/indexes/label_lists.h"

namespace roadknn {

struct Labels : OnHierarchy {
  static constexpr PartInfo info{"labels", Dependency::costs, true};

  // Throws Fault::cannot_run if a sample of the labels shows that they would pass the limit.
  static Labels build(Network& network, Direction direction);
  static constexpr size_t most_hubs = 250'000'000;

  // The labels, after Hierarchy::require().
  static const Labels& require(Network& network, Direction direction);

  LabelLists lists;  // a hub is a rank

  auto fields() { return std::tie(lists); }
};

}  // namespace roadknn
