// Finds what a site costs the group with one A* search for each member, resumed from site to site.
#pragma once

#include "core/aggregate/algorithms.h"
#include "core/search/astar.h"

namespace roadknn {

class GroupCostSearch {
 public:
  // Without coordinates the searches are Dijkstra's.
  GroupCostSearch(Objective& objective, Counters& counters);

  // Evaluates the site, or stops as soon as the costs so far rule it out. Returns a member who
  // turned out to be unable to reach it, or `none`.
  uint32_t evaluate(Site site);

 private:
  Objective& objective_;
  Counters& counters_;
  const StraightLine& line_;
  std::vector<Seeds> starts_;
  std::vector<AStar<SparseDistances>> searches_;
  uint32_t first_ = 0;  // whoever ruled out the last site will probably rule out the next
};

}  // namespace roadknn
