// ann_sum, ann_max and ann_center, from positions to rows.
#pragma once

#include <optional>

#include "core/aggregate/group.h"
#include "core/pois/poi_layer.h"
#include "core/search/queue.h"

namespace roadknn {

// What a query ran, and the work that it took.
struct Effort {
  const char* algorithm = nullptr;
  Counters counters;
};

struct GroupResult {
  PoiId id;
  Cost cost;
  std::vector<Cost> costs;  // by member, unweighted
};

// The `k` best POIs (`none` for all) that every member reaches, in ascending cost and then id.
std::vector<GroupResult> best_pois(PoiLayer& layer, const Group& group, uint32_t k, Cost max_cost,
                                   std::string_view algorithm, Effort& effort);

// A layer with only these POIs, for `among`. Ids that `layer` does not have are ignored.
std::shared_ptr<PoiLayer> layer_among(const PoiLayer& layer, std::span<const PoiId> ids);

struct Center {
  Cost cost;
  Edge edge;
  double fraction;

  auto operator<=>(const Center&) const = default;
};

// The best spot on the network, if there is any that every member reaches. Of equally good spots,
// the one on the first edge.
std::optional<Center> best_center(Network& network, const Group& group, std::string_view algorithm,
                                  Effort& effort);

}  // namespace roadknn
