// Turns any algorithm's stream into the answer: each wanted POI once, at its cheapest entrance,
// in ascending cost and then id, including those that are reached without leaving the origin's
// edge.
#pragma once

#include "core/search/scratch.h"
#include "core/search/search.h"

namespace roadknn {

class ResultMerger {
 public:
  ResultMerger(PoiLayer& layer, Direction direction);

  // `search` must be for the same layer and direction. `query.seeds` is filled in here.
  void start(Search& search, const Position& origin, Query query);

  // As Search::next(), but no POI comes twice.
  std::optional<Hit> next(Cost bound) {
    if (listed_ == shortlist_.size()) return next_searched(bound);
    if (shortlist_[listed_].cost > bound) return {};
    return shortlist_[listed_++];
  }

 private:
  void start_search();
  std::optional<Hit> next_searched(Cost bound);
  std::optional<Hit> next_unseen(Cost bound);

  const Network& network_;
  const Placement& placement_;
  Direction direction_;

  Search* search_ = nullptr;  // null if the origin's edge cannot be left
  Query query_{};
  Seeds seeds_;
  std::span<const Hit> shortlist_;  // the search starts only if more than these are asked for
  size_t listed_ = 0;
  enum class Stage { expecting, listing, searching } stage_ = Stage::searching;
  size_t left_ = 0;  // wanted POIs not seen yet
  Cost floor_ = 0;
  Marks seen_;
  std::vector<Hit> same_edge_;  // both are in descending order, and are emptied from the back
  std::vector<Hit> ties_;
};

}  // namespace roadknn
