// One search from many sources at once, which finds each target with its cheapest source.
#pragma once

#include "core/nearest/algorithms.h"

namespace roadknn {

// Both are POIs of a layer, on one network. The search travels from the sources in `direction`.
struct Sides {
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

// Like Search, it sees nodes only, and a target may come again.
class Pairs {
 public:
  virtual ~Pairs() = default;

  // Appends all the pairs of the least cost that is left, if that is no more than `bound`. For a
  // target that is new, the lowest source of that cost is among them.
  virtual void next(Cost bound, std::vector<Pair>& pairs) = 0;
};

// `make` must give a search that has distances().
std::unique_ptr<Pairs> wavefront_pairs(const Sides& sides, MakeSearch* make, Cost max_cost,
                                       Counters& counters);

std::unique_ptr<Pairs> hierarchy_pairs(const Sides& sides, Counters& counters);

}  // namespace roadknn
