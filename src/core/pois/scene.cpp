#include "core/pois/scene.h"

namespace roadknn {

Scene::Scene(std::shared_ptr<Network> network, std::shared_ptr<PoiSet> pois, const Scene* earlier)
    : network_(std::move(network)), pois_(std::move(pois)) {
  const Owner& roads = network_->owner();
  const Owner& places = pois_->owner();
  const Owner owner =
      roads.store != nullptr && places.store != nullptr
          ? Owner{roads.store, roads.network, places.pois, roads.publish && places.publish}
          : Owner{};
  const auto stamp = [&](Basis basis) { return mix(network_->stamp(basis), pois_->stamp()); };

  if (earlier != nullptr && earlier->placed_->stamp() == stamp(Basis::access) &&
      earlier->placed_->owner().publish == owner.publish) {
    placed_ = earlier->placed_;
  } else {
    placed_ = std::make_shared<Shelf>(owner, stamp(Basis::access));
    if (earlier != nullptr &&
        earlier->network_->stamp(Basis::access) == network_->stamp(Basis::access)) {
      before_ = std::make_shared<Scene>(*earlier);
      before_->before_ = nullptr;
    }
  }
  costed_ = std::make_shared<Shelf>(owner, stamp(Basis::costs));
}

std::vector<Poi> Scene::earlier_indexes() const {
  const PoiRows& now = pois();
  std::vector<Poi> indexes(now.size(), none);
  if (!before_) return indexes;
  const PoiRows& then = before_->pois();
  Poi old = 0;
  for (Poi poi = 0; poi < now.size(); ++poi) {
    while (old < then.size() && then.ids[old] < now.ids[poi]) ++old;
    if (old < then.size() && then.ids[old] == now.ids[poi] &&
        std::ranges::equal(then.places[old], now.places[poi]))
      indexes[poi] = old;
  }
  return indexes;
}

Placement Placement::build(Scene& scene, Direction) {
  const PoiRows& pois = scene.pois();
  const Placement* earlier = scene.predecessor<Placement>();
  const std::vector<Poi> was = scene.earlier_indexes();
  Locator locator(scene.network());

  std::vector<uint32_t> first{0};
  std::vector<Position> positions;
  std::vector<Inside> inside;
  std::vector<Poi> stranded;
  for (Poi poi = 0; poi < pois.size(); ++poi) {
    stop::poll();
    if (earlier != nullptr && was[poi] != none) {
      const std::span<const Position> same = earlier->of_poi[was[poi]];
      positions.insert(positions.end(), same.begin(), same.end());
    } else {
      for (const Place& place : pois.places[poi])
        if (const auto position = locator.locate(place)) positions.push_back(*position);
    }

    for (const Position& position : std::span(positions).subspan(first.back()))
      if (position.inside_edge()) inside.push_back({position.edge, poi, position.fraction});
    if (positions.size() == first.back()) stranded.push_back(poi);
    first.push_back(static_cast<uint32_t>(positions.size()));
  }
  return {{std::move(first), std::move(positions)},
          {inside, scene.network().topology().edge_count()},
          std::move(stranded)};
}

Targets Targets::build(Scene& scene, Direction direction) {
  const Placement& placement = scene.get<Placement>();
  std::vector<uint32_t> first{0};
  std::vector<End> ends;
  std::vector<Entrance> entrances;
  for (Poi poi = 0; poi < placement.of_poi.size(); ++poi) {
    stop::poll();
    for (const Position& position : placement.of_poi[poi])
      for (const End& end : arrivals(scene.network(), position, direction)) {
        ends.push_back(end);
        entrances.push_back({end.vertex, poi, end.cost});
      }
    first.push_back(static_cast<uint32_t>(ends.size()));
  }
  return {{std::move(first), std::move(ends)},
          {entrances, scene.network().topology().vertex_count()}};
}

}  // namespace roadknn
