// IER over G-tree with materialized costs (Abeywickrama, Cheema and Taniar, 2016). The costs to
// borders that were assembled for one POI are reused for the next, and the search of the origin's
// leaf is resumed.
#include "core/indexes/assembly.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"

namespace roadknn {
namespace {

class GTreeOracle : public Assemblies {
 public:
  using Assemblies::Assemblies;

  Cost cost(std::span<const Seed> poi) {
    Cost least = unreachable;
    for (size_t i = 0; i < size(); ++i)
      for (const Seed& seed : poi)
        least = std::min(least, (*this)[i].to_node(seed.node) + seed.cost);
    return least;
  }
};

}  // namespace

std::unique_ptr<Search> make_ier_gtree(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<GTreeOracle>("ier_gtree", layer, direction, counters);
}

}  // namespace roadknn
