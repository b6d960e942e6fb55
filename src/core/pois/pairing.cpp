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

Pairing::Stranded Pairing::stranded() {
  Stranded stranded;
  const auto count = [&](Scene& scene, std::span<const PoiId> superseded) {
    const Array<Poi>& pois = scene.get<Placement>().stranded;
    const PoiRows& rows = scene.pois();
    if (pois.empty()) return;
    const auto stands = [&](Poi poi) {
      return !std::ranges::binary_search(superseded, rows.ids[poi]);
    };
    if (const Poi* poi = std::ranges::find_if(pois, stands); poi != pois.end())
      stranded.example = {rows.ids[*poi], rows.places[*poi].front()};
    stranded.count += pois.size();
    for (const PoiId id : superseded)
      if (std::ranges::binary_search(pois, rows.find(id))) --stranded.count;
  };
  if (layers().recent) count(*layers_.recent, {});
  count(*layers_.base, pois_->changed());
  return stranded;
}

}  // namespace roadknn
