// The costs from several sources to the nodes on one path down the elimination tree, as in PHAST
// (Delling, Goldberg, Nowatzyk and Werneck, 2011). A shortest path climbs from its source and then
// descends, so a node's costs follow from those of its ancestors. Each ancestor has its own depth,
// so one row of costs for each depth is all the memory that this takes.
//
// A row has a lane for each source. A source whose starts do not all lie on one path up the tree
// takes several lanes, and its cost is the least of them.
#pragma once

#include "core/hierarchy/metric.h"
#include "core/search/queue.h"

namespace roadknn {

class DownwardSweep {
 public:
  // A start that costs `unreachable` only makes its source count as being inside that cell.
  struct Start {
    Rank rank;
    Cost cost;
  };
  using Source = std::vector<Start>;

  DownwardSweep(Network& network, Direction direction, std::vector<Source> sources,
                Counters& counters);

  // By source, and good until the next call. Cheap if the path has just passed the parent.
  const Cost* costs_to(Rank rank);

  // By source, a lower bound on the cost to anything in a cell: 0 from inside it, and from outside
  // the cost of the cheapest way in. The path must pass the cell's parent.
  const Cost* costs_into(Rank cell);

  // The tops of the trees in which the source has a start.
  std::vector<Rank> roots(size_t source) const;

 private:
  std::vector<Source> split_into_lanes(std::vector<Source> sources);
  void place(const std::vector<Source>& starts);
  void climb(size_t first, const Lists<UpArc>& arcs_up);
  void extend(Rank rank);
  const Cost* by_source(const Cost* row);

  const Hierarchy& hierarchy_;
  const Lists<UpArc>& arcs_down_;
  Counters& counters_;
  std::vector<uint32_t> first_lane_{0};  // by source, and one more
  size_t width_ = 0;                     // of a row: the lanes, rounded up

  // A row for each depth down to the deepest start: each lane's ancestor, and the cost of climbing
  // to it.
  std::vector<Rank> climbed_;
  std::vector<Cost> upward_costs_;

  std::vector<Rank> path_;  // by depth
  std::vector<Cost> costs_;
  std::vector<Cost> entry_costs_;
  std::vector<Cost> source_costs_;
  std::vector<Rank> missing_;
};

}  // namespace roadknn
