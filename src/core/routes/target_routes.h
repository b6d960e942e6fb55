// network_paths: the route from one origin to each of many targets, cheapest first.
#pragma once

#include <string_view>

#include "core/knn/result_merger.h"
#include "core/routes/router.h"

namespace roadknn {

class TargetRoutes {
 public:
  // `targets` must outlive it.
  TargetRoutes(PoiLayer& targets, Position origin, Direction direction, std::string_view algorithm);
  TargetRoutes(const TargetRoutes&) = delete;

  // By ascending cost and id, leaving out the targets that cannot be reached.
  std::optional<Hit> next();

  // To a target that next() has returned.
  Route route(Poi target);

  const char* algorithm() const { return algorithm_; }
  const Counters& counters() const { return router_ ? router_->counters() : counters_; }

 private:
  void rank_one_by_one(bool by_hierarchy);

  PoiLayer& targets_;
  const Placement& placement_;
  Position origin_;
  Direction direction_;
  const char* algorithm_ = nullptr;

  // With a search for each target.
  std::optional<Router> router_;
  std::vector<Hit> hits_;  // descending

  // With a wavefront.
  const PoiFilter all_;
  Counters counters_;
  std::unique_ptr<Search> search_;
  std::optional<ResultMerger> merger_;
  std::optional<Tracer> tracer_;
};

}  // namespace roadknn
