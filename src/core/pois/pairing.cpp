#include "core/pois/pairing.h"

namespace roadknn {

Pairing::Pairing(std::shared_ptr<Network> network, std::shared_ptr<PoiVersion> pois,
                 const Pairing* earlier)
    : network_(std::move(network)), pois_(std::move(pois)) {
  if (earlier != nullptr) layers_ = earlier->layers_;
}

void Pairing::follow(std::shared_ptr<Scene>& scene, const std::shared_ptr<PoiSet>& set) const {
  if (!set)
    scene = nullptr;
  else if (!scene || scene->set() != set || scene->shared_network() != network_)
    scene = std::make_shared<Scene>(network_, set, scene.get());
}

// Another pairing may have folded the version since the last call.
const Pairing::Layers& Pairing::layers() {
  follow(layers_.base, pois_->base());
  follow(layers_.recent, pois_->recent());
  return layers_;
}

const std::shared_ptr<Scene>& Pairing::scene() {
  pois_->fold();
  return layers().base;
}

const Pairing::StrandedByKind& Pairing::stranded() {
  if (stranded_) return *stranded_;
  StrandedByKind found;
  const auto count = [&](Scene& scene, std::span<const PoiId> superseded) {
    for (const Poi poi : scene.get<Placement>().stranded) {
      const PoiId id = scene.pois().ids[poi];
      if (std::ranges::binary_search(superseded, id)) continue;
      const Place& place = *std::ranges::max_element(scene.pois().places[poi], {}, &Place::kind);
      Stranded& kind = found[static_cast<size_t>(place.kind)];
      if (kind.count++ == 0) kind.example = {id, place};
    }
  };
  count(*layers().base, pois_->changed());
  if (layers_.recent) count(*layers_.recent, {});
  return stranded_.emplace(found);
}

std::span<const Position> Pairing::entrances(PoiId id) {
  const auto& [base, recent] = layers();
  Scene& holder = recent && recent->pois().find(id) != none ? *recent : *base;
  return holder.get<Placement>().of_poi[holder.pois().find(id)];
}

}  // namespace roadknn
