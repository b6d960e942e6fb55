#pragma once

#include "core/search/search.h"

namespace roadknn {

// Fetches or builds what the algorithm needs, and throws Fault::cannot_run if it cannot be had.
// The layer and the counters must outlive the search.
using MakeSearch = std::unique_ptr<Search>(PoiLayer& layer, Direction direction,
                                           Counters& counters);

#define ALGORITHM(name) MakeSearch make_##name;
#include "core/nearest/algorithms.def"
#undef ALGORITHM

// A form of `hierarchy` for when buckets are not worth building. It reads the kNN table, and goes
// on with `ine` when more POIs are wanted than the table holds.
MakeSearch make_table_then_ine;

// A form of `ine` for the first searches after costs change. It needs a network without rules.
MakeSearch make_ine_without_graph;

struct Algorithm {
  const char* name;
  MakeSearch* make;
};

inline constexpr Algorithm algorithms[] = {
#define ALGORITHM(name) {#name, make_##name},
#include "core/nearest/algorithms.def"
#undef ALGORITHM
};

}  // namespace roadknn
