// A version of a network with a version of some POIs: a scene for the base and one for the patch.
#pragma once

#include "core/pois/poi_filter.h"
#include "core/pois/poi_version.h"
#include "core/pois/scene.h"

namespace roadknn {

class Pairing {
 public:
  // `earlier`, the last pairing of the same two sources, passes on what it has built.
  Pairing(std::shared_ptr<Network> network, std::shared_ptr<PoiVersion> pois,
          const Pairing* earlier = nullptr);

  bool is_of(const Network& network, const PoiVersion& pois) const {
    return network_.get() == &network && pois_.get() == &pois;
  }

  Network& network() const { return *network_; }
  PoiVersion& pois() const { return *pois_; }

  struct Layers {
    std::shared_ptr<Scene> base;
    std::shared_ptr<Scene> recent;  // null if the POIs are not patched
  };
  const Layers& layers();

  // One scene with all the POIs, at the price of folding the patch.
  const std::shared_ptr<Scene>& scene();

  // Where a POI that a search has returned can be entered.
  std::span<const Position> entrances(PoiId id);

  // The POIs that have no position, by the kind of place that they name: how many, and the first.
  struct Stranded {
    size_t count = 0;
    PoiRow example{};
  };
  using StrandedByKind = std::array<Stranded, 4>;
  const StrandedByKind& stranded();

 private:
  void follow(std::shared_ptr<Scene>& scene, const std::shared_ptr<PoiSet>& set) const;

  std::shared_ptr<Network> network_;
  std::shared_ptr<PoiVersion> pois_;
  Layers layers_;
  std::optional<StrandedByKind> stranded_;
};

}  // namespace roadknn
