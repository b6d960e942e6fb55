// IER over hub labels, the directed counterpart of the pruned highway labels that Abeywickrama,
// Cheema and Taniar (2016) use. The origin's label is written into an array by hub once, so that a
// POI's cost is one pass over its own label.
#include "core/indexes/labels.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"
#include "core/nearest/label_oracle.h"

namespace roadknn {
namespace {

class AtHubs {
 public:
  explicit AtHubs(size_t hub_count) : to_hub_(hub_count) {}

  void clear() { to_hub_.clear(); }

  void add(std::span<const HubBlock> origin, Cost extra) {
    for (const HubBlock& block : origin)
      for (size_t i = 0; i < HubBlock::size; ++i)
        to_hub_.lower(block.hubs[i], extra + block.costs[i]);
  }

  Cost to_hub(Rank hub) const { return to_hub_[hub]; }

 private:
  Distances to_hub_;
};

struct HubLabelOracle : LabelOracle<AtHubs> {
  HubLabelOracle(Network& network, Direction direction, Counters& counters)
      : LabelOracle(Labels::require(network, direction).lists,
                    Labels::require(network, reverse(direction)).lists, counters,
                    network.node_count()) {}
};

}  // namespace

std::unique_ptr<Search> make_ier_labels(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<HubLabelOracle>("ier_labels", layer, direction, counters);
}

}  // namespace roadknn
