// The POIs of one layer in order from an origin, by a named algorithm or by `auto`.
#pragma once

#include <string_view>

#include "core/knn/result_merger.h"
#include "core/selection/knn_selector.h"

namespace roadknn {

// What a caller wants of each origin.
struct Request {
  uint32_t k = none;  // `none` for all
  Cost max_cost = unreachable;
  uint64_t more_to_come = 0;  // origins known to follow this one
  uint32_t expected = 1;      // without k: how many POIs will probably be read
};

// Made once and started for origin after origin.
class LayerSearch {
 public:
  // Throws for an unknown algorithm, or one that cannot run here.
  LayerSearch(PoiLayer& layer, Direction direction, std::string_view algorithm);
  LayerSearch(const LayerSearch&) = delete;
  ~LayerSearch();

  // `wanted` must last until the next start().
  void start(const Position& origin, const Request& request, const PoiFilter& wanted);

  // The next POI if it costs no more than `bound`, which is at most the request's `max_cost`.
  // Counting to k is up to the caller.
  std::optional<Hit> next(Cost bound) { return merger_.next(bound); }

  const char* algorithm() const { return algorithm_ != nullptr ? algorithm_->name : nullptr; }
  const Counters& counters() const { return counters_; }

 private:
  PoiLayer& layer_;
  Direction direction_;
  Counters counters_;
  ResultMerger merger_;
  std::optional<KnnSelector> selector_;
  const Algorithm* algorithm_ = nullptr;
  std::unique_ptr<Search> search_;
};

}  // namespace roadknn
