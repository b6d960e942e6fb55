// The nearest POIs of an origin that has several entrances: each at its cheapest from any of them.
// One cursor serves them all in turn, so a long stream is read in rounds of growing k.
#pragma once

#include <unordered_set>

#include "core/knn/knn_cursor.h"

namespace roadknn {

class MultiEntranceCursor {
 public:
  MultiEntranceCursor(KnnCursor& cursor, std::vector<Position> entrances, const Request& request)
      : cursor_(cursor), entrances_(std::move(entrances)), request_(request) {}

  std::optional<Neighbour> next();

  // Of all the searches so far.
  const Counters& counters() const { return counters_; }

 private:
  void search_round();

  KnnCursor& cursor_;
  std::vector<Position> entrances_;
  Request request_;
  uint32_t round_k_ = 0;
  bool is_last_round_ = false;
  std::vector<Neighbour> ahead_;  // the nearest last
  std::unordered_set<PoiId> taken_;
  Counters counters_;
};

}  // namespace roadknn
