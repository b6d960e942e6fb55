// Incremental Euclidean restriction (Papadias, Zhang, Mamoulis and Tao, 2003). POIs are taken in
// straight-line order, and a distance oracle says what each really costs. A POI is returned once
// the straight-line bound of the next candidate is at least its cost.
#pragma once

#include "core/search/poi_tree.h"

namespace roadknn {

// `Oracle` provides
//
//   void start(std::span<const Seed> origin);
//   Cost cost(std::span<const Seed> poi);      to the cheapest of the seeds, or `unreachable`
//   void prefetch(std::span<const Seed> origin);   if it has any use for that
template <class Oracle>
class Ier : public BestFirst<Ier<Oracle>> {
 public:
  template <class... Arguments>
  Ier(PoiLayer& layer, Direction direction, Counters& counters, Arguments&&... of_oracle)
      : BestFirst<Ier>(counters),
        targets_(layer.get<Targets>(direction)),
        candidates_(layer, direction),
        oracle_(std::forward<Arguments>(of_oracle)...) {}

  void begin(const Query& query) {
    if constexpr (requires { oracle_.prefetch(query.seeds); }) oracle_.prefetch(query.seeds);
    candidates_.start(query);
    oracle_.start(query.seeds);
  }

  Cost frontier() const { return candidates_.frontier(); }

  void advance() {
    const Poi poi = candidates_.take();
    this->report(poi, oracle_.cost(targets_.of_poi[poi]));
  }

 private:
  const Targets& targets_;
  PoiStream candidates_;
  Oracle oracle_;
};

// For an oracle that is made from the network, the direction and the counters. A network with no
// geometry is refused before the oracle builds anything.
template <class Oracle>
std::unique_ptr<Search> make_ier(std::string_view name, PoiLayer& layer, Direction direction,
                                 Counters& counters) {
  StraightLine::require(layer.network(), name);
  return std::make_unique<Ier<Oracle>>(layer, direction, counters, layer.network(), direction,
                                       counters);
}

}  // namespace roadknn
