// network_best_sites: the costs between candidates and demand, a choice made from those, and what
// each chosen site then serves.
#pragma once

#include "core/pois/poi_layer.h"
#include "core/siting/choose_sites.h"

namespace roadknn {

namespace limits {
constexpr size_t site_pairs = 200'000'000;  // 850 MB
constexpr size_t site_candidates = 1'000'000;
}  // namespace limits

struct SitingProblem {
  PoiLayer& candidates;
  PoiLayer& demand;
  std::span<const double> weights;  // by POI of `demand`; finite and not negative
  PoiLayer* existing;               // may be null
  uint32_t k;
  SiteObjective objective;
  Cost max_cost;
  Direction direction;  // outbound is from the demand to the sites
};

struct OpenedSite {
  Poi candidate;
  double demand = 0;  // the weight that is nearest to it
  Cost cost = 0;      // of that demand: the weighted sum, or the worst
};

// In id order. Demand that is as near to two sites goes to an existing one, or to the lower id.
std::vector<OpenedSite> best_sites(const SitingProblem& problem);

}  // namespace roadknn
