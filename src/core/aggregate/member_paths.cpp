#include "core/aggregate/member_paths.h"

#include "core/aggregate/algorithms.h"
#include "core/indexes/all_pairs.h"
#include "core/indexes/hiti.h"
#include "core/search/astar.h"

namespace roadknn {
namespace {

class AStarPaths : public MemberPaths {
 public:
  AStarPaths(Network& network, Direction direction, std::span<const Seeds> starts,
             Counters& counters)
      : counters_(counters) {
    searches_.reserve(starts.size());
    for (const Seeds& start : starts)
      searches_.emplace_back(network, direction, counters).start(start);
  }

  Cost cost(uint32_t member, std::span<const Seed> target, Cost limit) override {
    check_memory(counters_);
    return searches_[member].cost(target, limit);
  }

 private:
  Counters& counters_;
  std::vector<AStar<SparseDistances>> searches_;
};

class HiTiPaths : public MemberPaths {
 public:
  HiTiPaths(Network& network, Direction direction, std::span<const Seeds> starts,
            Counters& counters)
      : starts_(starts), search_(network, direction, counters) {}

  Cost cost(uint32_t member, std::span<const Seed> target, Cost limit) override {
    return search_.cost(starts_[member], target, limit);
  }

 private:
  std::span<const Seeds> starts_;
  HiTiSearch search_;
};

class TablePaths : public MemberPaths {
 public:
  TablePaths(Network& network, Direction direction, std::span<const Seeds> starts)
      : table_(MaterializedCosts::require(network)), direction_(direction), starts_(starts) {}

  Cost cost(uint32_t member, std::span<const Seed> target, Cost) override {
    stop::poll();
    Cost least = unreachable;
    for (const Seed& from : starts_[member])
      for (const Seed& to : target)
        least = std::min(least, from.cost + table_.cost(from.node, to.node, direction_) + to.cost);
    return least;
  }

 private:
  const MaterializedCosts& table_;
  Direction direction_;
  std::span<const Seeds> starts_;
};

}  // namespace

std::unique_ptr<MemberPaths> paths_by_astar(Network& network, Direction direction,
                                            std::span<const Seeds> starts, Counters& counters) {
  return std::make_unique<AStarPaths>(network, direction, starts, counters);
}

std::unique_ptr<MemberPaths> paths_by_hiti(Network& network, Direction direction,
                                           std::span<const Seeds> starts, Counters& counters) {
  return std::make_unique<HiTiPaths>(network, direction, starts, counters);
}

std::unique_ptr<MemberPaths> paths_by_table(Network& network, Direction direction,
                                            std::span<const Seeds> starts, Counters&) {
  return std::make_unique<TablePaths>(network, direction, starts);
}

}  // namespace roadknn
