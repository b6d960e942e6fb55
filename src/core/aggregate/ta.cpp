// The threshold algorithm (Yiu, Mamoulis and Papadias, 2005, after Fagin, Lotem and Naor). All
// members search outwards together, and when one sees a site, A* finds the others' costs to it at
// once. A site that nobody has seen is beyond the radius of every search, so the aggregate of those
// radii says when to stop.
#include "core/aggregate/expansion.h"
#include "core/aggregate/group_cost_search.h"

namespace roadknn {

void search_by_ta(Objective& objective, Counters& counters) {
  Expansion expansion(objective, counters);
  GroupCostSearch cost_search(objective, counters);
  for (size_t next = 0;; expansion.grow()) {
    while (next < expansion.seen().size()) cost_search.evaluate(expansion.seen()[next++]);
    if (objective.prunes(expansion.threshold())) return;
  }
}

}  // namespace roadknn
