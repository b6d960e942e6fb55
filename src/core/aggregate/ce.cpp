// Concurrent expansion (Yiu, Mamoulis and Papadias, 2005). All members search outwards together,
// and a site that one of them has seen waits until the rest arrive. Whoever has not arrived will
// pay at least their frontier, which rules out most waiting sites and, in the end, all unseen ones.
#include "core/aggregate/expansion.h"

namespace roadknn {
namespace {

// Judges the site or rules it out, if the searches have come far enough for either.
bool decide(Goal& goal, const Expansion& expansion, Site site) {
  const std::span<const Goal::Side> sides = goal.open(site);
  bool known = true;
  for (size_t side = 0; side < sides.size(); ++side)
    for (size_t member = 0; member < goal.group.size(); ++member) {
      const auto [cost, exact] = expansion.estimate(member, sides[side]);
      goal.costs(side)[member] = cost;
      known = known && (exact || cost > goal.limit(member, 0));
    }
  if (!known) return goal.hopeless(goal.lower_bound());
  goal.judge();
  return true;
}

}  // namespace

void meet_by_ce(Goal& goal, Counters& counters) {
  Expansion expansion(goal, counters);
  Marks decided(goal.sites.size());
  const auto settle = [&](Site site) {
    if (!decided[site] && decide(goal, expansion, site)) decided.insert(site);
    return decided[site];
  };

  const std::vector<Site>& seen = expansion.seen();
  for (size_t waiting = 0; !goal.hopeless(0);) {
    while (waiting < seen.size() && settle(seen[waiting])) ++waiting;
    if (waiting == seen.size() && goal.hopeless(expansion.threshold())) return;
    for (const Vertex vertex : expansion.grow())
      for (const Sites::Corner& corner : goal.sites.at[vertex]) settle(corner.site);
  }
}

}  // namespace roadknn
