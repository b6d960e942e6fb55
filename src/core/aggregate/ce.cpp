// Concurrent expansion (Yiu, Mamoulis and Papadias, 2005). All members search outwards together,
// and a site that one of them has seen waits until the rest arrive. A member who has not arrived
// will pay at least the radius of their own search. That lower bound rules out most waiting sites
// and, in the end, all unseen ones.
#include "core/aggregate/expansion.h"

namespace roadknn {
namespace {

// Evaluates the site or rules it out, if the searches have come far enough for either.
bool decide(Objective& objective, const Expansion& expansion, Site site) {
  const std::span<const Objective::Approach> approaches = objective.open(site);
  bool known = true;
  for (size_t approach = 0; approach < approaches.size(); ++approach)
    for (size_t member = 0; member < objective.group.size(); ++member) {
      const auto [cost, exact] = expansion.estimate(member, approaches[approach]);
      objective.costs(approach)[member] = cost;
      known = known && (exact || cost > objective.limit(member, 0));
    }
  if (!known) return objective.prunes(objective.lower_bound());
  objective.evaluate();
  return true;
}

}  // namespace

void search_by_ce(Objective& objective, Counters& counters) {
  Expansion expansion(objective, counters);
  Marks decided(objective.sites.size());
  const auto settle = [&](Site site) {
    if (!decided[site] && decide(objective, expansion, site)) decided.insert(site);
    return decided[site];
  };

  const std::vector<Site>& seen = expansion.seen();
  for (size_t waiting = 0; !objective.prunes(0);) {
    while (waiting < seen.size() && settle(seen[waiting])) ++waiting;
    if (waiting == seen.size() && objective.prunes(expansion.threshold())) return;
    for (const Node node : expansion.grow())
      for (const Sites::EntryNode& entry : objective.sites.at[node]) settle(entry.site);
  }
}

}  // namespace roadknn
