#pragma once

#include "core/siting/site_costs.h"

namespace roadknn {

// Either way, serving more weight comes first. Of choices with equal worst costs, the one with the
// lower sum is the better.
enum class SiteObjective { sum, max };

// The k candidates to open, ascending; all of them if there are no more. It tries every choice
// where that is quick, and otherwise searches. May leave a limit on `costs`.
SiteChoice choose_sites(SiteCosts& costs, size_t k, SiteObjective objective);

// The search alone, which is a heuristic. Needs 0 < k < the number of candidates.
SiteChoice search_for_sites(SiteCosts& costs, size_t k, SiteObjective objective);

}  // namespace roadknn
