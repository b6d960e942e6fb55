// The group algorithms.
#pragma once

#include "core/aggregate/objective.h"
#include "core/base/error.h"
#include "core/search/queue.h"

namespace roadknn {

// Does the work of one query. The objective and the counters must outlive it.
class GroupSearch {
 public:
  virtual ~GroupSearch() = default;

  // Evaluates venues until the objective postpones all that are left. If it comes to want more, the
  // next call goes on from there.
  virtual void run() = 0;
};

using MakeGroupSearch = std::unique_ptr<GroupSearch>(Objective& objective, Counters& counters);

MakeGroupSearch search_by_hierarchy, search_by_ier, search_by_ier_hiti, search_by_ier_materialized,
    search_by_ta, search_by_ce;

struct GroupAlgorithm {
  const char* name;
  MakeGroupSearch* make;
};

inline constexpr GroupAlgorithm group_algorithms[] = {
    {"hierarchy", search_by_hierarchy},
    {"ier", search_by_ier},
    {"ier_hiti", search_by_ier_hiti},
    {"ier_materialized", search_by_ier_materialized},
    {"ta", search_by_ta},
    {"ce", search_by_ce}};

// The members' searches keep some fifty bytes for each node that each of them has settled. This
// raises an error before the operating system runs out of memory.
inline void check_memory(const Counters& counters) {
  constexpr uint64_t limit = 50'000'000;
  if (counters.settled > limit)
    throw Error(
        Fault::over_limit,
        "the group's searches passed the limit of " + std::to_string(limit) + " vertices",
        "Register the network, so that \"auto\" can use its hierarchy, or take fewer members.");
}

}  // namespace roadknn
