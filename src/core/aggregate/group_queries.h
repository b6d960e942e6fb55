// ann_sum, ann_max and ann_center, from positions to rows.
#pragma once

#include <optional>

#include "core/aggregate/algorithms.h"
#include "core/aggregate/poi_objective.h"

namespace roadknn {

// What a query ran, and the work that it took.
struct Effort {
  const char* algorithm = nullptr;
  Counters counters;
};

// The search for an objective, by a named algorithm or by the one that `auto` chooses.
class GroupRun {
 public:
  // Throws for a bad group, an unknown algorithm, or one that cannot run here.
  GroupRun(Objective& objective, std::string_view algorithm, Effort& effort);

  // Searches until the objective has what it wants for now.
  void resume();

 private:
  Network& network_;
  Effort& effort_;
  bool records_work_ = false;            // for `auto`, towards the price of a hierarchy
  std::unique_ptr<GroupSearch> search_;  // null if there is nothing to find
};

// The `k` best POIs that every member reaches, in ascending cost and then id. If `k` is `none`, the
// search is incremental: it goes only about as far as the POIs that have been asked for.
class GroupPois {
 public:
  // The layer and `effort` must outlive it. After an exception it may only be destroyed.
  GroupPois(PoiLayer& layer, Group group, uint32_t k, Cost max_cost, std::string_view algorithm,
            Effort& effort);
  GroupPois(const GroupPois&) = delete;

  // Null at the end. The result is valid until the next call.
  GroupResult* next();

 private:
  void find_batch();

  Group group_;
  PoiObjective objective_;
  std::optional<GroupRun> run_;  // empty once the last batch is found
  std::vector<GroupResult> batch_;
  size_t next_ = 0;
};

// All the rows of GroupPois.
std::vector<GroupResult> best_pois(PoiLayer& layer, const Group& group, uint32_t k, Cost max_cost,
                                   std::string_view algorithm, Effort& effort);

// A layer with only these POIs, for `among`. Ids that `layer` does not have are ignored.
std::shared_ptr<PoiLayer> layer_among(const PoiLayer& layer, std::span<const PoiId> ids);

struct Center {
  Cost cost;
  Edge edge;
  double fraction;

  auto operator<=>(const Center&) const = default;
};

// The best spot on the network, if there is any that every member reaches. Of equally good spots,
// the one on the row with the lowest id.
std::optional<Center> best_center(Network& network, const Group& group, std::string_view algorithm,
                                  Effort& effort);

}  // namespace roadknn
