// IER over transit node routing (Abeywickrama, Cheema and Taniar, 2016). A POI's cost is the least,
// over an access node of the origin and one of the POI, of the costs to them and the table's cost
// between them. As in the study, the contraction hierarchy answers the queries that are local.
#include "core/indexes/transit_nodes.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/hierarchy_oracle.h"
#include "core/nearest/ier.h"

namespace roadknn {
namespace {

class TransitOracle {
 public:
  TransitOracle(Network& network, Direction direction, Counters& counters)
      : index_(TransitNodes::require(network)),
        direction_(direction),
        counters_(counters),
        local_(network, direction, counters) {}

  void start(std::span<const Seed> origin) {
    origin_ = origin;
    local_started_ = false;
  }

  Cost cost(std::span<const Seed> poi) {
    Cost least = unreachable;
    for (const Seed& to : poi) {
      const auto is_local = [&](const Seed& from) { return index_.is_local(from.node, to.node); };
      least =
          std::min(least, std::ranges::any_of(origin_, is_local) ? by_hierarchy(to) : by_table(to));
    }
    return least;
  }

 private:
  Cost by_hierarchy(const Seed& to) {
    if (!std::exchange(local_started_, true)) local_.start(origin_);
    return local_.cost({&to, 1});
  }

  Cost by_table(const Seed& to) {
    ++counters_.settled;
    const auto arrivals = index_.access(to.node, reverse(direction_));
    Cost least = unreachable;
    for (const Seed& from : origin_)
      for (const TransitNodes::Access& first : index_.access(from.node, direction_)) {
        Cost onward = unreachable;
        for (const TransitNodes::Access& last : arrivals)
          onward = std::min(onward,
                            index_.table.cost(first.transit, last.transit, direction_) + last.cost);
        least = std::min(least, from.cost + first.cost + onward);
      }
    return least + to.cost;
  }

  const TransitNodes& index_;
  Direction direction_;
  Counters& counters_;
  HierarchyOracle local_;
  bool local_started_ = false;
  std::span<const Seed> origin_;
};

}  // namespace

std::unique_ptr<Search> make_ier_tnr(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<TransitOracle>("ier_tnr", layer, direction, counters);
}

}  // namespace roadknn
