// Pruned highway labelling (Akiba, Iwata, Kawarabayashi and Kawata, 2014). The network is divided
// into shortest paths, called highways. A node's label lists the points at which it joins some of
// them. For any two nodes, some shortest path joins a highway at a point in the first label, runs
// along it, and leaves it at a point in the second. That needs the same costs in both directions.
#pragma once

#include "core/indexes/label_lists.h"

namespace roadknn {

struct HighwayLabels {
  static constexpr PartInfo info{"highway_labels", Dependency::costs};
  static HighwayLabels build(Network& network, Direction);

  // The labels, or an error if the network is too large, is unlike roads, or has directions that
  // differ.
  static const HighwayLabels& require(Network& network);

  static constexpr size_t most_nodes = 1'000'000;
  static constexpr size_t most_hubs = 100'000'000;

  // A query finds the origin's cost to every point of its highways, so they are kept short.
  static constexpr size_t most_points = 16;

  // The points of all highways are numbered in order, and a hub is such a number. Each highway is
  // padded to whole blocks of this many by repeating its last position.
  static constexpr uint32_t block = 4;

  struct Highway {
    uint32_t first, end;  // of its points
  };

  LabelLists lists;
  Array<Cost> positions;    // by point: the cost from the start of its highway
  Array<Highway> highways;  // by block of points

  Highway highway_of(uint32_t point) const { return highways[point / block]; }

  auto fields() { return std::tie(lists, positions, highways); }
};

}  // namespace roadknn
