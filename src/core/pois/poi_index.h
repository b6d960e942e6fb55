// One version of some POIs on one version of a network. It has a layer for the base of the POIs,
// and another for their delta.
#pragma once

#include "core/pois/poi_filter.h"
#include "core/pois/poi_layer.h"
#include "core/pois/poi_version.h"

namespace roadknn {

class PoiIndex {
 public:
  // `earlier`, the last POI index of the same two sources, passes on what it has built.
  PoiIndex(std::shared_ptr<Network> network, std::shared_ptr<PoiVersion> pois,
           const PoiIndex* earlier = nullptr);

  // With the layer of the version's base made already, unless it is null.
  PoiIndex(std::shared_ptr<Network> network, std::shared_ptr<PoiVersion> pois,
           std::shared_ptr<PoiLayer> base)
      : network_(std::move(network)), pois_(std::move(pois)), layers_{std::move(base), nullptr} {}

  bool is_of(const Network& network, const PoiVersion& pois) const {
    return network_.get() == &network && pois_.get() == &pois;
  }

  Network& network() const { return *network_; }
  PoiVersion& pois() const { return *pois_; }

  struct Layers {
    std::shared_ptr<PoiLayer> base;
    std::shared_ptr<PoiLayer> delta;  // null if the POIs have no delta
  };
  const Layers& layers();

  // One layer with all the POIs. This merges the delta into the base.
  const std::shared_ptr<PoiLayer>& layer();

  // Where a POI that a search has returned can be entered.
  std::span<const Position> entrances(PoiId id);

  // The POIs that have no position, by the kind of place that they name: how many, and the first.
  struct Unsnapped {
    size_t count = 0;
    PoiRow example{};
  };
  using UnsnappedByKind = std::array<Unsnapped, 4>;
  const UnsnappedByKind& unsnapped();

 private:
  void follow(std::shared_ptr<PoiLayer>& layer, const std::shared_ptr<PoiSet>& set) const;

  std::shared_ptr<Network> network_;
  std::shared_ptr<PoiVersion> pois_;
  Layers layers_;
  std::optional<UnsnappedByKind> unsnapped_;
};

}  // namespace roadknn
