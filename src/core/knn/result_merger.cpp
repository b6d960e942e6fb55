#include "core/knn/result_merger.h"

namespace roadknn {

ResultMerger::ResultMerger(PoiLayer& layer, Direction direction)
    : network_(layer.network()),
      placement_(layer.get<Placement>()),
      direction_(direction),
      seen_(layer.pois().size()) {}

// This runs for every origin of a join, so making the seeds is inlined.
[[gnu::flatten]] void ResultMerger::start(Search& search, const Position& origin, Query query) {
  same_edge_.clear();
  each_edge_point(network_, origin, [&](const EdgePoint& from) {
    const std::span<const Placement::OnEdge> neighbours = placement_.on_edge[from.edge];
    if (neighbours.empty()) return;
    const Traversals ways(network_, from.edge, direction_);
    for (const Placement::OnEdge& to : neighbours)
      if (const Cost cost = ways.along(from, to); cost != unreachable)
        same_edge_.push_back({to.poi, cost});
  });
  if (same_edge_.size() > 1) std::ranges::sort(same_edge_, std::greater(), &Hit::cost);

  seeds_.clear();
  add_departures(network_, origin, direction_, seeds_);
  query_ = query;
  query_.seeds = seeds_;
  search_ = query_.seeds.empty() ? nullptr : &search;
  const bool is_plain = search_ != nullptr && same_edge_.empty() && query.wanted->passes_all();
  shortlist_ = {};
  listed_ = 0;
  stage_ = Stage::expecting;
  if (!is_plain || !search.expect_shortlist(query_)) start_search();
}

[[gnu::noinline]] void ResultMerger::start_search() {
  const PoiFilter& wanted = *query_.wanted;
  left_ = placement_.of_poi.size() - shortlist_.size() -
          (wanted.passes_all() ? placement_.unsnapped.size() : wanted.rejected_count());
  floor_ = shortlist_.empty() ? 0 : shortlist_.back().cost;
  ties_.clear();
  seen_.clear();
  for (const Hit& hit : shortlist_) seen_.insert(hit.poi);
  stage_ = Stage::searching;
  if (search_ != nullptr) search_->start(query_);
}

inline std::optional<Hit> ResultMerger::next_unseen(Cost bound) {
  while (left_ > 0) {
    const bool local = !same_edge_.empty() && same_edge_.back().cost <= bound;
    std::optional<Hit> hit;
    if (search_ != nullptr) hit = search_->next(local ? same_edge_.back().cost : bound);
    if (!hit) {
      if (!local) break;
      hit = same_edge_.back();
      same_edge_.pop_back();
    }
    if ((*query_.wanted)(hit->poi) && seen_.insert(hit->poi)) {
      --left_;
      // Rounding in a lower bound can put two costs out of order in their last digit.
      hit->cost = floor_ = std::max(floor_, hit->cost);
      return hit;
    }
  }
  return {};
}

std::optional<Hit> ResultMerger::next_searched(Cost bound) {
  if (stage_ == Stage::expecting) {
    stage_ = Stage::listing;
    shortlist_ = search_->shortlist(query_);
    return next(bound);
  }
  if (stage_ == Stage::listing) start_search();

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
