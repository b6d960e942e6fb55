#include "core/nearest/nearest.h"

#include "core/base/by_name.h"

namespace roadknn {

Nearest::Nearest(Scene& scene, Direction direction, std::string_view algorithm)
    : scene_(scene), direction_(direction), ranking_(scene, direction) {
  if (algorithm == "auto") {
    gearbox_.emplace(scene, direction);
  } else {
    algorithm_ = &by_name<Algorithm>(algorithms, algorithm);
    search_ = algorithm_->make(scene, direction, counters_);
  }
}

Nearest::~Nearest() {
  if (gearbox_) gearbox_->charge(counters_.settled);
}

void Nearest::start(Position origin, const Request& request, const PoiFilter& wanted) {
  // Without k the stream may be dropped after one row, so it starts as if k were 1.
  const Query query{{}, &wanted, request.max_cost, request.k == none ? 1 : std::max(request.k, 1U)};
  if (gearbox_) {
    gearbox_->charge(counters_.settled);
    if (gearbox_->shift(query, request.more_to_come)) {
      algorithm_ = &gearbox_->algorithm();
      search_ = algorithm_->make(scene_, direction_, counters_);
    }
  }
  counters_.restart();
  ranking_.start(*search_, origin, query);
}

}  // namespace roadknn
