#include "core/nearest/finder.h"

#include <utility>

namespace roadknn {

Finder::Finder(std::shared_ptr<Pairing> pairing, Direction direction, std::string_view algorithm)
    : pairing_(std::move(pairing)), direction_(direction), algorithm_(algorithm) {
  if (algorithm != "auto" || should_fold()) pairing_->pois().fold();
  open_layers();
}

// A fold copies the POIs and their buckets. The unit is the gearbox's.
bool Finder::should_fold() const {
  const PoiVersion& pois = pairing_->pois();
  const size_t price =
      30 * pois.base()->rows().size() + pairing_->network().topology().vertex_count() / 4;
  return pois.regret >= static_cast<double>(price);
}

void Finder::open_layers() {
  const Pairing::Layers& layers = pairing_->layers();
  recent_.reset();
  base_.emplace(layers.base, direction_, algorithm_);
  if (layers.recent) recent_.emplace(layers.recent, direction_, "ine");
  set_filters();
}

void Finder::restrict(std::optional<std::span<const PoiId>> among) {
  if (among ? among_ && std::ranges::equal(*among, *among_) : !among_) return;
  among_.reset();
  if (among) among_.emplace(among->begin(), among->end());
  if (recent_ && !pairing_->pois().is_patched())
    open_layers();
  else
    set_filters();
}

void Finder::set_filters() {
  const auto among = [&](const Layer& layer) {
    return among_ ? PoiFilter::only(layer.scene->pois(), *among_) : PoiFilter();
  };
  base_->wanted = among(*base_);
  if (recent_) {
    recent_->wanted = among(*recent_);
    base_->wanted.reject(base_->scene->pois(), pairing_->pois().changed());
  }
  // A search ends when it has all that pass the filter, so it must not wait for a stranded one.
  for (std::optional<Layer>* layer : {&base_, &recent_})
    if (*layer && !(*layer)->wanted.passes_all())
      (*layer)->wanted.reject_too((*layer)->scene->get<Placement>().stranded);
}

void Finder::start(Position origin, const Request& request) {
  if (recent_ && (should_fold() || !pairing_->pois().is_patched())) {
    pairing_->pois().fold();
    open_layers();
  }
  max_cost_ = request.max_cost;
  left_ = request.k;
  for (std::optional<Layer>* layer : {&base_, &recent_}) {
    if (!*layer) continue;
    (*layer)->ahead.reset();
    (*layer)->nearest.start(origin, request, (*layer)->wanted);
  }
}

std::optional<Neighbour> Finder::next_of_both() {
  base_->fetch(max_cost_);
  const uint64_t before = recent_->nearest.counters().settled;
  recent_->fetch(base_->ahead ? base_->ahead->cost : max_cost_);
  pairing_->pois().regret += static_cast<double>(recent_->nearest.counters().settled - before + 1);

  const std::optional<Neighbour>& a = base_->ahead;
  const std::optional<Neighbour>& b = recent_->ahead;
  const bool base_first = a && (!b || std::pair(a->cost, a->id) < std::pair(b->cost, b->id));
  return std::exchange(base_first ? base_->ahead : recent_->ahead, {});
}

Counters Finder::counters() const {
  if (!base_) return {};
  Counters total = base_->nearest.counters();
  if (recent_) {
    total.settled += recent_->nearest.counters().settled;
    total.queue_operations += recent_->nearest.counters().queue_operations;
    total.queue_peak += recent_->nearest.counters().queue_peak;
  }
  return total;
}

}  // namespace roadknn
