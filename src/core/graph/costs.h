// The costs of one version of a network.
#pragma once

#include "core/streets/topology.h"

namespace roadknn {

// The last versions that one was patched from, and the edges that have changed since. It is only a
// hint, so two versions with one hash may have different histories.
struct History {
  struct Version {
    ContentHash costs;
    uint32_t first_change;  // the edges from this one on were changed, removed or added after it
    bool is_symmetric;
  };

  Array<Version> versions;  // the oldest first
  Array<Edge> changes;

  auto fields() { return std::tie(versions, changes); }
};

struct Costs {
  static constexpr PartInfo info{"costs", Dependency::costs};

  // `topology` is the hash of the streets that the costs are for.
  static Costs of(ContentHash topology, std::vector<EdgeCost> edges, History history);
  static ContentHash hash_of(ContentHash topology, const std::vector<EdgeCost>& edges);

  Array<EdgeCost> edges;
  ContentHash access = 0;  // of which directions are open
  bool symmetric = false;  // every edge costs the same both ways
  History history = {};

  auto fields() { return std::tie(edges, access, symmetric, history); }
};

// Shares a row's cost among its edges.
void spread(const Topology& topology, Row row, EdgeCost cost, std::vector<EdgeCost>& edges);

}  // namespace roadknn
