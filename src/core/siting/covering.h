// Lowers the worst cost of a choice of sites. Interchange is poor at that, since nearly all swaps
// leave the worst cost as it is. So this asks instead for sites that cover every demand point
// within less than the worst cost so far, and asks again whenever it finds some.
//
// It swaps sites to cover the most weight, and the weight of a point grows for as long as it is not
// covered (Zhang, Lu, Su, Li, Fang and Ma, 2020). It watches only the points that have at some time
// been a site's farthest, which even of a large demand are few (Chen and Chen, 2009).
#pragma once

#include "core/siting/site_costs.h"

namespace roadknn {

// The result serves all that `start` does. Needs `start` to have at least one site.
SiteChoice lower_worst_cost(const SiteCosts& costs, const SiteChoice& start);

}  // namespace roadknn
