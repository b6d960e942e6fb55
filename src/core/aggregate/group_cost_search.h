// Finds what a venue costs the group by asking for each member's shortest path to it in turn.
#pragma once

#include "core/aggregate/algorithms.h"
#include "core/aggregate/member_paths.h"
#include "core/search/straight_line.h"

namespace roadknn {

class GroupCostSearch {
 public:
  GroupCostSearch(Objective& objective, MakeMemberPaths* make_paths, Counters& counters);

  // Evaluates the venue, or stops as soon as the costs so far rule it out. Returns a member who
  // turned out to be unable to reach it, or `none`.
  uint32_t evaluate(Venue venue);

 private:
  Objective& objective_;
  const StraightLine& line_;
  std::vector<Seeds> starts_;
  std::unique_ptr<MemberPaths> paths_;
  uint32_t first_ = 0;  // whoever ruled out the last venue will probably rule out the next
};

}  // namespace roadknn
