#include "core/knn/knn_cursor.h"

#include <utility>

#include "core/selection/choices.h"

namespace roadknn {

KnnCursor::KnnCursor(std::shared_ptr<PoiIndex> poi_index, Direction direction,
                     std::string_view algorithm)
    : poi_index_(std::move(poi_index)), direction_(direction), algorithm_(algorithm) {
  if (algorithm != "auto" || delta_merge_pays(*poi_index_)) poi_index_->pois().merge_delta();
  open_layers();
}

void KnnCursor::open_layers() {
  const PoiIndex::Layers& layers = poi_index_->layers();
  delta_.reset();
  base_.emplace(layers.base, direction_, algorithm_);
  if (layers.delta) delta_.emplace(layers.delta, direction_, "ine");
  set_filters();
}

void KnnCursor::restrict(std::optional<std::span<const PoiId>> among) {
  if (among ? among_ && std::ranges::equal(*among, *among_) : !among_) return;
  among_.reset();
  if (among) among_.emplace(among->begin(), among->end());
  if (delta_ && !poi_index_->pois().has_delta())
    open_layers();
  else
    set_filters();
}

void KnnCursor::set_filters() {
  const auto among = [&](const Stream& layer) {
    return among_ ? PoiFilter::only(layer.layer->pois(), *among_) : PoiFilter();
  };
  base_->wanted = among(*base_);
  if (delta_) {
    delta_->wanted = among(*delta_);
    base_->wanted.reject(base_->layer->pois(), poi_index_->pois().changed());
  }
  // A search ends when it has all that pass the filter, so it must not wait for an unsnapped one.
  for (std::optional<Stream>* layer : {&base_, &delta_})
    if (*layer && !(*layer)->wanted.passes_all())
      (*layer)->wanted.reject_too((*layer)->layer->get<Placement>().unsnapped);
}

void KnnCursor::start(const Position& origin, const Request& request) {
  if (delta_ && (delta_merge_pays(*poi_index_) || !poi_index_->pois().has_delta())) {
    poi_index_->pois().merge_delta();
    open_layers();
  }
  max_cost_ = request.max_cost;
  left_ = request.k;
  for (std::optional<Stream>* layer : {&base_, &delta_}) {
    if (!*layer) continue;
    (*layer)->ahead.reset();
    (*layer)->search.start(origin, request, (*layer)->wanted);
  }
}

std::optional<Neighbour> KnnCursor::next_of_both() {
  base_->fetch(max_cost_);
  const uint64_t before = delta_->search.counters().settled;
  delta_->fetch(base_->ahead ? base_->ahead->cost : max_cost_);
  poi_index_->pois().forgone_savings +=
      static_cast<double>(delta_->search.counters().settled - before + 1);

  const std::optional<Neighbour>& a = base_->ahead;
  const std::optional<Neighbour>& b = delta_->ahead;
  const bool base_first = a && (!b || std::pair(a->cost, a->id) < std::pair(b->cost, b->id));
  return std::exchange(base_first ? base_->ahead : delta_->ahead, {});
}

Counters KnnCursor::counters() const {
  if (!base_) return {};
  Counters total = base_->search.counters();
  if (delta_) {
    total.settled += delta_->search.counters().settled;
    total.queue_operations += delta_->search.counters().queue_operations;
    total.queue_peak += delta_->search.counters().queue_peak;
  }
  return total;
}

}  // namespace roadknn
