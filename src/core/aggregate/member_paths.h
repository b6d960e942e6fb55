// The costs from each member of a group to target after target: the "shortest path queries" of Yiu,
// Mamoulis and Papadias (2005), in the three forms that they compare.
#pragma once

#include "core/graph/seeds.h"
#include "core/search/queue.h"

namespace roadknn {

class MemberPaths {
 public:
  virtual ~MemberPaths() = default;

  // The cost to the cheapest seed of `target`. If that is above `limit`, the result may be any
  // lower bound that is above `limit` too.
  virtual Cost cost(uint32_t member, std::span<const Seed> target, Cost limit) = 0;
};

// `starts` has each member's seeds. It and the counters must outlive the result.
using MakeMemberPaths = std::unique_ptr<MemberPaths>(Network& network, Direction direction,
                                                     std::span<const Seeds> starts,
                                                     Counters& counters);

MakeMemberPaths
    paths_by_astar;  // one search for each member, resumed; Dijkstra's without coordinates
MakeMemberPaths paths_by_hiti;   // a new search of the HiTi graph each time
MakeMemberPaths paths_by_table;  // the stored costs between all pairs of nodes

}  // namespace roadknn
