#include "core/hierarchy/knn_lists.h"

#include <utility>

#include "core/base/long_vectors.h"

namespace roadknn {

KnnLists::KnnLists(uint32_t width, size_t count, size_t poi_count)
    : width_(width), taken_in_(poi_count) {
  lists_.reserve(count * list_bytes());
}

uint32_t KnnLists::add() {
  stop::poll();
  const auto index = static_cast<uint32_t>(lists_.size() / list_bytes());
  if (lists_.size() == lists_.capacity()) lists_ = copy_of(lists_, 2 * lists_.size());
  lists_.resize(lists_.size() + list_bytes());
  std::fill_n(costs(index), width_, unreachable);
  return index;
}

void KnnLists::merge(uint32_t index, KnnTable::List other, Cost offset) {
  const uint32_t width = width_;
  Cost* const cost = costs(index);
  Poi* const poi = pois(index);
  if (!(other.cost[0] + offset < cost[width - 1])) return;
  if (cost[0] == unreachable) {
    for (uint32_t i = 0; i < width; ++i) cost[i] = other.cost[i] + offset;
    std::copy_n(other.poi, width, poi);
    return;
  }

  const uint64_t merge = ++merges_;
  Cost my_cost[KnnTable::widths.back()];
  Poi my_poi[KnnTable::widths.back()];
  std::copy_n(cost, width, my_cost);
  std::copy_n(poi, width, my_poi);
  // Neither list can run out first: each has `width` different POIs, or ends in `unreachable`.
  for (uint32_t size = 0, i = 0, j = 0; size < width;) {
    const Cost theirs = other.cost[j] + offset;
    const bool take_mine = my_cost[i] <= theirs;
    cost[size] = std::min(my_cost[i], theirs);
    if (cost[size] == unreachable) break;
    poi[size] = take_mine ? my_poi[i] : other.poi[j];
    i += take_mine ? 1 : 0;
    j += take_mine ? 0 : 1;
    size += std::exchange(taken_in_[poi[size]], merge) != merge ? 1 : 0;
  }
}

bool KnnLists::offer(uint32_t index, Hit hit) {
  Cost* const cost = costs(index);
  Poi* const poi = pois(index);
  uint32_t at = 0;
  while (at + 1 < width_ && cost[at] != unreachable && poi[at] != hit.poi) ++at;
  if (!(hit.cost < cost[at])) return false;
  for (; at > 0 && cost[at - 1] > hit.cost; --at) {
    cost[at] = cost[at - 1];
    poi[at] = poi[at - 1];
  }
  cost[at] = hit.cost;
  poi[at] = hit.poi;
  return true;
}

KnnTable KnnLists::finish(std::vector<KnnTable::References> references, const Targets& targets,
                          size_t lists_when_built) {
  return {width_, std::move(references), std::move(lists_), copy_of(targets.at.all()),
          lists_when_built};
}

}  // namespace roadknn
