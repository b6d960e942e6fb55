// One search from many sources at once, which finds each target with its cheapest source.
#pragma once

#include "core/nearest/algorithms.h"

namespace roadknn {

// Sources and targets are both POI layers, on one network. The search travels from the sources in
// `direction`.
struct JoinInput {
  PoiLayer& sources;
  const PoiFilter& wanted_sources;
  PoiLayer& targets;
  const PoiFilter& wanted_targets;
  Direction direction;
};

struct Pair {
  Cost key;
  Poi target;
  Poi source;
};

// Like a Search, it knows nothing of travel inside one edge, and may report a target again.
class Pairs {
 public:
  virtual ~Pairs() = default;

  // Appends all the pairs that have the least remaining cost, if that is no more than `bound`. When
  // a target first appears, its cheapest source with the lowest index is among its pairs.
  virtual void next(Cost bound, std::vector<Pair>& pairs) = 0;
};

// `make` must give a search that has distances().
std::unique_ptr<Pairs> wavefront_pairs(const JoinInput& input, MakeSearch* make, Cost max_cost,
                                       Counters& counters);

std::unique_ptr<Pairs> hierarchy_pairs(const JoinInput& input, Counters& counters);

}  // namespace roadknn
