// Every member's cost to the vertices on one path down the elimination tree. A shortest path climbs
// from the member and then descends, so a vertex's costs follow from those of its ancestors. Each
// ancestor has its own depth: one row for each depth is all the memory that this takes.
#pragma once

#include "core/aggregate/group.h"
#include "core/hierarchy/metric.h"
#include "core/search/queue.h"

namespace roadknn {

class DownwardSweep {
 public:
  DownwardSweep(Network& network, const Group& group, Counters& counters);

  // By member, and good until the next call. Cheap if the path has just passed the parent.
  const Cost* costs_to(Rank rank);

  // By member, the least cost to anything in a cell: nothing from inside it, and from outside, that
  // of the cheapest way in. The path must pass the cell's parent.
  const Cost* costs_into(Rank cell);

  // The top of the tree that the member is in.
  Rank root(size_t member) const { return climbed_[member]; }

 private:
  void place(Network& network, const Group& group);
  void upward(size_t first, const Lists<UpArc>& arcs_up);
  void extend(Rank rank);

  const Hierarchy& hierarchy_;
  const Lists<UpArc>& arcs_down_;
  Counters& counters_;
  size_t width_;  // of a row: the members, rounded up

  // A row for each depth down to the deepest member: the members' ancestors, and the costs of
  // climbing to them.
  std::vector<Rank> climbed_;
  std::vector<Cost> upward_costs_;

  std::vector<Rank> path_;  // by depth
  std::vector<Cost> costs_;
  std::vector<Cost> entry_costs_;
  std::vector<Rank> missing_;
};

}  // namespace roadknn
