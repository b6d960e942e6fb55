// The threshold algorithm (Yiu, Mamoulis and Papadias, 2005, after Fagin, Lotem and Naor). All
// members search outwards together, and when one sees a venue, A* finds the others' costs to it at
// once. A venue that nobody has seen is beyond the radius of every search, so the aggregate of
// those radii says when to stop.
#include "core/aggregate/expansion.h"
#include "core/aggregate/group_cost_search.h"

namespace roadknn {
namespace {

class ThresholdAlgorithm : public GroupSearch {
 public:
  ThresholdAlgorithm(Objective& objective, Counters& counters)
      : objective_(objective),
        expansion_(objective, counters),
        cost_search_(objective, paths_by_astar, counters) {}

  void run() override {
    for (const std::vector<Venue>& seen = expansion_.seen();; expansion_.grow()) {
      while (evaluated_ < seen.size()) cost_search_.evaluate(seen[evaluated_++]);
      if (objective_.postpones(expansion_.threshold())) return;
    }
  }

 private:
  const Objective& objective_;
  Expansion expansion_;
  GroupCostSearch cost_search_;
  size_t evaluated_ = 0;
};

}  // namespace

std::unique_ptr<GroupSearch> search_by_ta(Objective& objective, Counters& counters) {
  return std::make_unique<ThresholdAlgorithm>(objective, counters);
}

}  // namespace roadknn
