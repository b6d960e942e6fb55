// IER over hub labels, the directed counterpart of the pruned highway labels that Abeywickrama,
// Cheema and Taniar (2016) use. The origin's label is spread out by hub once, so that a POI's cost
// is one pass over its own label.
#include "core/indexes/labels.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

class LabelOracle {
 public:
  LabelOracle(Network& network, Direction direction, Counters& counters)
      : leaving_(Labels::require(network, direction)),
        arriving_(Labels::require(network, reverse(direction))),
        counters_(counters),
        to_hub_(leaving_.hubs.size()) {}

  void start(std::span<const Seed> origin) {
    to_hub_.clear();
    for (const Seed& seed : origin) {
      const Cost* cost = &leaving_.costs[leaving_.hubs.first[seed.node]];
      for (const Rank hub : leaving_.hubs[seed.node]) to_hub_.lower(hub, seed.cost + *cost++);
    }
  }

  Cost cost(std::span<const Seed> poi) {
    Cost least = unreachable;
    for (const Seed& seed : poi) least = std::min(least, cost(seed.node) + seed.cost);
    return least;
  }

 private:
  // Takes the hubs in pairs, since one running minimum would make each wait for the last.
  Cost cost(Node node) {
    ++counters_.settled;
    const std::span<const Rank> hubs = arriving_.hubs[node];
    const Cost* costs = &arriving_.costs[arriving_.hubs.first[node]];
    const auto by = [&](size_t i) { return to_hub_[hubs[i]] + costs[i]; };
    Cost least = by(0);
    for (size_t i = hubs.size() % 2; i < hubs.size(); i += 2)
      least = std::min(least, std::min(by(i), by(i + 1)));
    return least;
  }

  const Labels& leaving_;
  const Labels& arriving_;
  Counters& counters_;
  Distances to_hub_;
};

}  // namespace

std::unique_ptr<Search> make_ier_labels(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<LabelOracle>("ier_labels", layer, direction, counters);
}

}  // namespace roadknn
