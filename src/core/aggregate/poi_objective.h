// The objective of ann_sum and ann_max: the POIs that cost the group least, a batch at a time. With
// a k there is one batch, of that size. Without, every POI that a search evaluates is kept, and
// those that are not among the best of this batch wait for a later one.
#pragma once

#include "core/aggregate/objective.h"

namespace roadknn {

struct GroupResult {
  PoiId id;
  Cost cost;
  std::vector<Cost> costs;  // by member, unweighted
};

class PoiObjective final : public Objective {
 public:
  // `k` is `none` for all.
  PoiObjective(PoiLayer& layer, const Group& of, uint32_t k, Cost max_cost);

  const VenueCells& cells() override;
  const PoiTree& tree() override;
  size_t pois_needed() const override { return std::min<size_t>(k_, venues.pois.items.size()); }
  void evaluate() override;

  // Call these before and after each run of the search. A batch is in ascending cost and then id.
  void start_batch();
  std::vector<GroupResult> take_batch();

  bool has_more_batches() const { return has_more_; }

 private:
  std::span<const Position> entrances(Venue of) override {
    return placement_.of_poi[venues.pois[of].front()];
  }

  template <class CostOf>
  void offer(Poi poi, CostOf cost_of);
  void add_to_batch(GroupResult result);

  PoiLayer& layer_;
  const Placement& placement_;
  uint32_t k_;
  Cost max_cost_;
  size_t unevaluated_;
  size_t batch_size_ = 0, taken_ = 0;
  bool has_more_ = true;
  std::vector<GroupResult> batch_;    // a heap with the worst on top
  std::vector<GroupResult> waiting_;  // a heap with the best on top
  std::vector<Cost> spare_;           // the memory of the last result that was dropped
};

}  // namespace roadknn
