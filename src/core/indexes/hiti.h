// A HiTi graph (Jung and Pramanik, 2002) of two levels, as Yiu, Mamoulis and Papadias (2005) use
// it. The network is cut into subgraphs, and the costs between the borders of each are stored. A
// query is an A* search that follows roads in the subgraphs of its two ends, and shortcuts in all
// others.
#pragma once

#include "core/indexes/cell_shortcuts.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"
#include "core/search/straight_line.h"

namespace roadknn {

struct HiTi {
  static constexpr PartInfo info{"hiti", Dependency::costs, true};

  // Needs Partition::require().
  static HiTi build(Network& network, Direction direction);

  // The level of the partition whose cells are the subgraphs. The paper found 100 best; this is 64.
  static constexpr uint32_t level = 3;

  CellShortcuts subgraphs;

  auto fields() { return std::tie(subgraphs); }
};

// As in the paper, nothing is kept from one query to the next.
class HiTiSearch {
 public:
  HiTiSearch(Network& network, Direction direction, Counters& counters);

  // As AStar::cost(): above `limit`, the result may be only a lower bound.
  Cost cost(std::span<const Seed> origin, std::span<const Seed> target, Cost limit);

 private:
  struct Entry {
    Cost key, cost;
    Node node;
    CellShortcuts::Arrival arrival;
  };

  const CellShortcuts& subgraphs_;
  const Graph& graph_;
  const StraightLine& line_;
  Counters& counters_;
  Marks has_target_;  // by subgraph
  Distances distances_, to_target_;
  Queue<Entry> queue_;
};

}  // namespace roadknn
