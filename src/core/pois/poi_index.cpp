#include "core/pois/poi_index.h"

namespace roadknn {

PoiIndex::PoiIndex(std::shared_ptr<Network> network, std::shared_ptr<PoiVersion> pois,
                   const PoiIndex* earlier)
    : network_(std::move(network)), pois_(std::move(pois)) {
  if (earlier != nullptr) layers_ = earlier->layers_;
}

void PoiIndex::follow(std::shared_ptr<PoiLayer>& layer, const std::shared_ptr<PoiSet>& set) const {
  if (!set)
    layer = nullptr;
  else if (!layer || layer->set() != set || layer->shared_network() != network_)
    layer = std::make_shared<PoiLayer>(network_, set, layer.get());
}

// Another index of the same POIs may have merged their delta since the last call.
const PoiIndex::Layers& PoiIndex::layers() {
  follow(layers_.base, pois_->base());
  follow(layers_.delta, pois_->delta());
  return layers_;
}

const std::shared_ptr<PoiLayer>& PoiIndex::layer() {
  pois_->merge_delta();
  return layers().base;
}

const PoiIndex::UnsnappedByKind& PoiIndex::unsnapped() {
  if (unsnapped_) return *unsnapped_;
  UnsnappedByKind found;
  const auto count = [&](PoiLayer& layer, std::span<const PoiId> superseded) {
    for (const Poi poi : layer.get<Placement>().unsnapped) {
      const PoiId id = layer.pois().ids[poi];
      if (std::ranges::binary_search(superseded, id)) continue;
      const Place& place = *std::ranges::max_element(layer.pois().places[poi], {}, &Place::kind);
      Unsnapped& kind = found[static_cast<size_t>(place.kind)];
      if (kind.count++ == 0) kind.example = {id, place};
    }
  };
  count(*layers().base, pois_->changed());
  if (layers_.delta) count(*layers_.delta, {});
  return unsnapped_.emplace(found);
}

std::span<const Position> PoiIndex::entrances(PoiId id) {
  const auto& [base, delta] = layers();
  PoiLayer& holder = delta && delta->pois().find(id) != none ? *delta : *base;
  return holder.get<Placement>().of_poi[holder.pois().find(id)];
}

}  // namespace roadknn
