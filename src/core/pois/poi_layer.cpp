#include "core/pois/poi_layer.h"

#include "core/base/error.h"

namespace roadknn {

PoiLayer::PoiLayer(std::shared_ptr<Network> network, std::shared_ptr<PoiSet> pois,
                   const PoiLayer* earlier)
    : network_(std::move(network)), pois_(std::move(pois)) {
  const Owner& roads = network_->owner();
  const Owner& places = pois_->owner();
  const Owner owner =
      roads.shared_cache != nullptr && places.shared_cache != nullptr
          ? Owner{roads.shared_cache, roads.network, places.pois, roads.publish && places.publish}
          : Owner{};
  const auto hash = [&](Dependency depends_on) {
    return mix(network_->hash(depends_on), pois_->hash());
  };

  if (earlier != nullptr && earlier->placed_->hash() == hash(Dependency::access) &&
      earlier->placed_->owner().publish == owner.publish) {
    placed_ = earlier->placed_;
  } else {
    placed_ = std::make_shared<PartCache>(owner, hash(Dependency::access));
    if (earlier != nullptr &&
        earlier->network_->hash(Dependency::access) == network_->hash(Dependency::access)) {
      before_ = std::make_shared<PoiLayer>(*earlier);
      before_->before_ = nullptr;
    }
  }
  costed_ = std::make_shared<PartCache>(owner, hash(Dependency::costs));
}

// No later layer has the hash 0, so none takes over what was built from the borrowed positions.
PoiLayer::PoiLayer(std::shared_ptr<Network> network, std::shared_ptr<PoiLayer> open,
                   std::vector<Poi> displaced)
    : network_(std::move(network)),
      pois_(open->pois_),
      placed_(std::make_shared<PartCache>(Owner{}, 0)),
      costed_(std::make_shared<PartCache>(Owner{}, 0)),
      open_(std::move(open)),
      displaced_(std::move(displaced)) {}

std::vector<Poi> PoiLayer::earlier_indexes() const {
  const PoiRows& now = pois();
  std::vector<Poi> indexes(now.size(), none);
  if (!before_) return indexes;
  const PoiRows& then = before_->pois();
  Poi old = 0;
  for (Poi poi = 0; poi < now.size(); ++poi) {
    while (old < then.size() && then.ids[old] < now.ids[poi]) ++old;
    if (old < then.size() && then.ids[old] == now.ids[poi] &&
        std::ranges::equal(then.places[old], now.places[poi]) &&
        !std::ranges::binary_search(before_->displaced_, old))
      indexes[poi] = old;
  }
  return indexes;
}

Placement Placement::build(PoiLayer& layer, Direction) {
  const PoiRows& pois = layer.pois();
  const Placement* earlier = layer.predecessor<Placement>();
  const std::vector<Poi> was = layer.earlier_indexes();
  Locator locator(layer.network());

  std::vector<uint32_t> first{0};
  std::vector<Position> positions;
  std::vector<OnEdge> on_edge;
  std::vector<Poi> unsnapped;
  for (Poi poi = 0; poi < pois.size(); ++poi) {
    stop::poll();
    if (earlier != nullptr && was[poi] != none) {
      const std::span<const Position> same = earlier->of_poi[was[poi]];
      positions.insert(positions.end(), same.begin(), same.end());
    } else {
      for (const Place& place : pois.places[poi]) locator.locate_all(place, positions);
    }

    for (const Position& position : std::span(positions).subspan(first.back()))
      each_edge_point(layer.network(), position, [&](const EdgePoint& point) {
        on_edge.push_back({point, poi});
      });
    if (positions.size() == first.back()) unsnapped.push_back(poi);
    first.push_back(static_cast<uint32_t>(positions.size()));
  }
  return {{std::move(first), std::move(positions)},
          {on_edge, layer.network().topology().edge_count()},
          std::move(unsnapped)};
}

Targets Targets::build(PoiLayer& layer, Direction direction) {
  const Placement& placement = layer.get<Placement>();
  std::vector<uint32_t> first{0};
  std::vector<Seed> seeds;
  std::vector<Entrance> entrances;
  for (Poi poi = 0; poi < placement.of_poi.size(); ++poi) {
    stop::poll();
    for (const Position& position : placement.of_poi[poi])
      add_arrivals(layer.network(), position, direction, seeds);
    for (const Seed& seed : std::span(seeds).subspan(first.back()))
      entrances.push_back({seed.node, poi, seed.cost});
    check_limit(seeds.size(), none, "ways of reaching the POIs");
    first.push_back(static_cast<uint32_t>(seeds.size()));
  }
  return {{std::move(first), std::move(seeds)}, {entrances, layer.network().node_count()}};
}

}  // namespace roadknn
