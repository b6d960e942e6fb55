#include "core/nearest/ranking.h"

namespace roadknn {

Ranking::Ranking(Scene& scene, Direction direction)
    : network_(scene.network()),
      placement_(scene.get<Placement>()),
      direction_(direction),
      seen_(scene.pois().size()) {}

void Ranking::start(Search& search, Position origin, Query query) {
  wanted_ = query.wanted;
  left_ = placement_.of_poi.size() -
          (wanted_->passes_all() ? placement_.stranded.size() : wanted_->rejected_count());
  floor_ = 0;
  seen_.clear();
  ties_.clear();
  same_edge_.clear();

  if (origin.inside_edge()) {
    const EdgeCost street = street_cost(network_, origin.edge, direction_);
    for (const Placement::Inside& inside : placement_.on_edge[origin.edge])
      if (const Cost cost = along(street, origin.fraction, inside.fraction); cost != unreachable)
        same_edge_.push_back({inside.poi, cost});
    std::ranges::sort(same_edge_, std::greater(), &Hit::cost);
  }

  ends_ = departures(network_, origin, direction_);
  query.ends = ends_;
  search_ = query.ends.empty() ? nullptr : &search;
  if (search_ != nullptr) search_->start(query);
}

inline std::optional<Hit> Ranking::next_unseen(Cost bound) {
  while (left_ > 0) {
    const bool local = !same_edge_.empty() && same_edge_.back().cost <= bound;
    std::optional<Hit> hit;
    if (search_ != nullptr) hit = search_->next(local ? same_edge_.back().cost : bound);
    if (!hit) {
      if (!local) break;
      hit = same_edge_.back();
      same_edge_.pop_back();
    }
    if ((*wanted_)(hit->poi) && seen_.insert(hit->poi)) {
      --left_;
      // Rounding in a lower bound can put two costs out of order in their last digit.
      hit->cost = floor_ = std::max(floor_, hit->cost);
      return hit;
    }
  }
  return {};
}

std::optional<Hit> Ranking::next(Cost bound) {
  if (ties_.empty()) {
    const std::optional<Hit> first = next_unseen(bound);
    if (!first) return {};
    std::optional<Hit> tie = next_unseen(first->cost);
    if (!tie) return first;

    ties_.push_back(*first);
    for (; tie; tie = next_unseen(first->cost)) ties_.push_back(*tie);
    std::ranges::sort(ties_, std::greater(), &Hit::poi);
  }
  const Hit hit = ties_.back();
  if (hit.cost > bound) return {};
  ties_.pop_back();
  return hit;
}

}  // namespace roadknn
