// A packed R-tree over the straight segments of a network's lines.
#pragma once

#include <functional>

#include "core/base/flags.h"
#include "core/graph/network.h"

namespace roadknn {

struct SegmentTree {
  static constexpr PartInfo info{"segment_tree", Dependency::topology};

  // Of the edges from `first` on.
  static SegmentTree build(const Topology& topology, Edge first = 0);

  static constexpr uint32_t fanout = 8;

  // Both hold their entries by coordinate, so that all of them are measured at once.
  struct Branch {
    float min_x[fanout], min_y[fanout], max_x[fanout], max_y[fanout];  // rounded outwards
  };
  struct Leaf {
    double x[fanout], y[fanout], dx[fanout], dy[fanout];
    Edge edge[fanout];
    uint32_t point[fanout];  // where the segment starts in Topology::lines.items
    Vertex tail[fanout];     // of the edge
  };

  // Numbered level by level from the root, the leaves last. The children of node i start at
  // first_child[i].
  Array<Branch> nodes;
  Array<uint32_t> first_child;
  Array<Leaf> leaves;
  double min_x = 0, max_x = 0;

  struct Closest {
    double squared_metres;  // on entry, how far to look
    Edge edge = none;
    uint32_t point = none;
    Vertex tail = none;
    double t = 0;  // how far along the segment
  };

  auto fields() { return std::tie(nodes, first_child, leaves, min_x, max_x); }
};

// All the segments of a network: one tree for its unedited streets, and one for those added since.
// Removed edges are still in the trees.
class Segments {
 public:
  explicit Segments(Network& network);

  double min_x() const { return min_x_; }
  double max_x() const { return max_x_; }

  // Improves `best` with the edges for which `eligible` is set. `scale` is the metres in a unit of
  // x and of y. Of rows equally near, that with the lowest id wins.
  void nearest(Point point, Point scale, const flags::Word* eligible,
               SegmentTree::Closest& best) const;

  // Calls visit(edge, point) for at least every segment within `metres`, and for some
  // twice.
  void each_within(Point point, Point scale, double metres,
                   const std::function<void(Edge, uint32_t)>& visit) const;

 private:
  const Network& network_;
  std::vector<const SegmentTree*> trees_;  // none is empty
  double min_x_ = unreachable, max_x_ = -unreachable;
};

}  // namespace roadknn
