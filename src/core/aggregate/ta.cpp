// The threshold algorithm (Yiu, Mamoulis and Papadias, 2005, after Fagin, Lotem and Naor). All
// members search outwards together, and when one sees a site, the others are sent there at once. A
// site that nobody has seen is beyond every frontier, so their aggregate says when to stop.
#include "core/aggregate/expansion.h"
#include "core/aggregate/surveyor.h"

namespace roadknn {

void meet_by_ta(Goal& goal, Counters& counters) {
  Expansion expansion(goal, counters);
  Surveyor surveyor(goal, counters);
  for (size_t next = 0;; expansion.grow()) {
    while (next < expansion.seen().size()) surveyor.survey(expansion.seen()[next++]);
    if (goal.hopeless(expansion.threshold())) return;
  }
}

}  // namespace roadknn
