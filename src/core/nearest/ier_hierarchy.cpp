// IER over the contraction hierarchy (Abeywickrama, Cheema and Taniar, 2016).
#include "core/nearest/algorithms.h"
#include "core/nearest/hierarchy_oracle.h"
#include "core/nearest/ier.h"

namespace roadknn {

std::unique_ptr<Search> make_ier_hierarchy(PoiLayer& layer, Direction direction,
                                           Counters& counters) {
  return make_ier<HierarchyOracle>("ier_hierarchy", layer, direction, counters);
}

}  // namespace roadknn
