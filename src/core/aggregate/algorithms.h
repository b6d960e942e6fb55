// The group algorithms. Each judges every site of its goal that is not hopeless.
#pragma once

#include "core/aggregate/goal.h"
#include "core/base/error.h"
#include "core/search/queue.h"

namespace roadknn {

using Meet = void(Goal& goal, Counters& counters);

Meet meet_by_hierarchy, meet_by_ier, meet_by_ta, meet_by_ce;

struct GroupAlgorithm {
  const char* name;
  Meet* run;
};

inline constexpr GroupAlgorithm group_algorithms[] = {
    {"hierarchy", meet_by_hierarchy}, {"ier", meet_by_ier}, {"ta", meet_by_ta}, {"ce", meet_by_ce}};

// The choice behind `auto`. It may build the hierarchy.
const GroupAlgorithm& choose_algorithm(const Goal& goal);

// A wavefront keeps some fifty bytes for each vertex that each member has settled. This stops it
// before the operating system does.
inline void check_memory(const Counters& counters) {
  constexpr uint64_t limit = 50'000'000;
  if (counters.settled > limit)
    throw Error(
        Fault::over_limit,
        "the group's searches passed the limit of " + std::to_string(limit) + " vertices",
        "Register the network, so that \"auto\" can use its hierarchy, or take fewer members.");
}

}  // namespace roadknn
