// idsj: each POI with its nearest origin, or each origin with its nearest POI, cheapest pair first.
// The second is the first with origins and POIs exchanged and the direction reversed.
#pragma once

#include <string_view>

#include "core/join/pairs.h"

namespace roadknn {

enum class OncePer { poi, origin };

struct JoinRequest {
  OncePer once_per = OncePer::poi;
  Direction direction = Direction::outbound;
  std::string_view algorithm = "auto";
  uint32_t k = none;
  Cost max_cost = unreachable;
  std::optional<std::span<const PoiId>> among = {};  // of the POIs
};

struct JoinRow {
  PoiId origin, poi;
  Cost cost;
};

// Rows of equal cost come in ascending POI id under OncePer::poi, and in ascending origin id under
// OncePer::origin. Of equally near partners, the one with the lowest id is taken.
class SemiJoin {
 public:
  // The layers are on one network, and must outlive the join.
  SemiJoin(PoiLayer& origins, PoiLayer& pois, const JoinRequest& request);
  SemiJoin(const SemiJoin&) = delete;

  std::optional<JoinRow> next();

  const char* algorithm() const { return algorithm_; }
  const Counters& counters() const { return counters_; }

 private:
  void pair_within_edges();
  void fill_ties();

  const PoiFilter all_, among_;
  const OncePer once_per_;
  const JoinInput input_;
  const Cost max_cost_;
  const char* algorithm_ = nullptr;
  Counters counters_;
  std::unique_ptr<Pairs> pairs_;

  size_t left_ = 0;  // rows, at most
  Cost floor_ = 0;
  Marks seen_;
  std::vector<Pair> same_edge_;  // both are in descending order, and are emptied from the back
  std::vector<Pair> ties_;
};

}  // namespace roadknn
