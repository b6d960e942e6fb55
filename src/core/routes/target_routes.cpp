// `ssmta` is the search of nearest/issmta.cpp with the targets candidates from the start, as many
// as a known region holds. That is the basic form of the algorithm.
#include "core/routes/target_routes.h"

#include "core/base/by_name.h"
#include "core/base/sort.h"
#include "core/nearest/algorithms.h"
#include "core/search/straight_line.h"
#include "core/selection/choices.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

std::unique_ptr<Search> make_ssmta(PoiLayer& layer, Direction direction, Counters& counters) {
  StraightLine::require(layer.network(), "ssmta");
  return make_issmta(layer, direction, counters);
}

constexpr Algorithm named[] = {{"hierarchy", nullptr}, {"ssmta", make_ssmta}};
constexpr Algorithm unguided{"ine", make_ine};
constexpr Algorithm detour{"detour", nullptr};

const Algorithm& algorithm_for(PoiLayer& targets, std::string_view name) {
  if (name != "auto") return by_name<Algorithm>(named, name);
  name = choose_targets_algorithm(targets);
  if (name == detour.name) return detour;
  return name == unguided.name ? unguided : by_name<Algorithm>(named, name);
}

}  // namespace

TargetRoutes::TargetRoutes(PoiLayer& targets, Position origin, Direction direction,
                           std::string_view algorithm)
    : targets_(targets),
      placement_(targets.get<Placement>()),
      origin_(origin),
      direction_(direction) {
  const Algorithm& chosen = algorithm_for(targets, algorithm);
  algorithm_ = chosen.name;
  if (chosen.make == nullptr) {
    rank_one_by_one(&chosen != &detour);
    return;
  }
  search_ = chosen.make(targets, direction, counters_);
  tracer_.emplace(targets.network(), direction);
  const auto count = static_cast<uint32_t>(std::max<size_t>(targets.pois().size(), 1));
  merger_.emplace(targets, direction).start(*search_, origin, {{}, &all_, unreachable, count});
}

void TargetRoutes::rank_one_by_one(bool by_hierarchy) {
  router_.emplace(targets_.network(), direction_, by_hierarchy).start(origin_);
  for (Poi target = 0; target < placement_.of_poi.size(); ++target)
    if (const Cost cost = router_->cost(placement_.of_poi[target]); cost != unreachable)
      hits_.push_back({target, cost});
  sort_long(hits_, [](Hit a, Hit b) { return std::tie(a.cost, a.poi) > std::tie(b.cost, b.poi); });
}

std::optional<Hit> TargetRoutes::next() {
  if (merger_) {
    const uint64_t before = counters_.settled;
    const std::optional<Hit> hit = merger_->next(unreachable);
    record_wavefront(targets_.network(), counters_.settled - before);
    return hit;
  }
  if (hits_.empty()) return {};
  const Hit hit = hits_.back();
  hits_.pop_back();
  return hit;
}

Route TargetRoutes::route(Poi target) {
  if (router_) return router_->route(placement_.of_poi[target]);
  const Network& network = targets_.network();
  const Path path = tracer_->trace(*search_->distances(), departures(network, origin_, direction_),
                                   targets_.get<Targets>(direction_).of_poi[target]);
  return {network, direction_, origin_, placement_.of_poi[target], path};
}

}  // namespace roadknn
