#pragma once

#include "core/hierarchy/hierarchy.h"
#include "core/pois/poi_layer.h"

namespace roadknn {

// The nearest few POIs of every node, ready to be read out.
struct KnnTable : OnHierarchy {
  static constexpr PartInfo info{"answers", Dependency::costs, true};
  static KnnTable build(PoiLayer& layer, Direction direction);

  static constexpr uint32_t width = 16;

  // In ascending cost, and filled up with `unreachable`. Every POI that costs less than the last
  // is there; one that ties with the last may not be.
  struct List {
    Cost cost[width];
    Poi poi[width];
  };

  // A node's nearest POIs are those of one list, each dearer by `offset`.
  struct [[gnu::packed]] Reference {
    Cost offset;
    uint32_t list;
  };

  // Under turn rules most nodes have one way on, and share the list of the node that it leads to.
  // In the identity few do, so there each node has its own list and `references` is empty.
  Array<List> lists;
  Array<Reference> references;  // by node

  Reference of(Node node) const {
    return references.empty() ? Reference{0, node} : references[node];
  }

  auto fields() { return std::tie(lists, references); }
};

}  // namespace roadknn
