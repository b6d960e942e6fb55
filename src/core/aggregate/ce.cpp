// Concurrent expansion (Yiu, Mamoulis and Papadias, 2005). All members search outwards together,
// and a venue that one of them has seen waits until the rest arrive. A member who has not arrived
// will pay at least the radius of their own search. That lower bound rules out most waiting venues
// and, in the end, all unseen ones.
#include "core/aggregate/expansion.h"

namespace roadknn {
namespace {

class ConcurrentExpansion : public GroupSearch {
 public:
  ConcurrentExpansion(Objective& objective, Counters& counters)
      : objective_(objective), expansion_(objective, counters), decided_(objective.venues.size()) {}

  void run() override {
    const std::vector<Venue>& seen = expansion_.seen();
    for (size_t waiting = 0; !objective_.prunes(0);) {
      while (waiting < seen.size() && decide(seen[waiting])) ++waiting;
      if (waiting == seen.size() && objective_.postpones(expansion_.threshold())) return;
      for (const Node node : expansion_.grow())
        for (const Venues::EntryNode& entry : objective_.venues.at[node]) decide(entry.venue);
    }
  }

 private:
  // Evaluates the venue, rules it out or postpones it, and returns false if the searches have not
  // come far enough for any of these.
  bool decide(Venue venue) {
    if (decided_[venue]) return true;
    const std::span<const Objective::Approach> approaches = objective_.open(venue);
    bool known = true;
    for (size_t approach = 0; approach < approaches.size(); ++approach)
      for (size_t member = 0; member < objective_.group.size(); ++member) {
        const auto [cost, exact] = expansion_.estimate(member, approaches[approach]);
        objective_.costs(approach)[member] = cost;
        known = known && (exact || cost > objective_.limit(member, 0));
      }
    if (known)
      objective_.evaluate();
    else if (const Cost bound = objective_.lower_bound(); !objective_.prunes(bound))
      return objective_.postpones(bound);
    decided_.insert(venue);
    return true;
  }

  Objective& objective_;
  Expansion expansion_;
  Marks decided_;
};

}  // namespace

std::unique_ptr<GroupSearch> search_by_ce(Objective& objective, Counters& counters) {
  return std::make_unique<ConcurrentExpansion>(objective, counters);
}

}  // namespace roadknn
