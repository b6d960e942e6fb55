#include "core/knn/layer_search.h"

#include "core/base/by_name.h"

namespace roadknn {

LayerSearch::LayerSearch(PoiLayer& layer, Direction direction, std::string_view algorithm)
    : layer_(layer),
      direction_(direction),
      merger_(layer, direction),
      selector_(algorithm == "auto" ? std::make_optional<KnnSelector>(layer, direction)
                                    : std::nullopt) {
  if (selector_) return;
  algorithm_ = &by_name<Algorithm>(algorithms, algorithm);
  search_ = algorithm_->make(layer, direction, counters_);
}

LayerSearch::~LayerSearch() {
  if (selector_) selector_->record_work(counters_.settled);
}

void LayerSearch::start(const Position& origin, const Request& request, const PoiFilter& wanted) {
  const uint32_t expected = request.k == none ? request.expected : request.k;
  const Query query{{}, &wanted, request.max_cost, std::max(expected, 1U)};
  if (selector_) {
    selector_->record_work(counters_.settled);
    if (selector_->select(query, request.more_to_come)) {
      algorithm_ = &selector_->algorithm();
      search_ = algorithm_->make(layer_, direction_, counters_);
    }
  }
  counters_.restart();
  merger_.start(*search_, origin, query);
}

}  // namespace roadknn
