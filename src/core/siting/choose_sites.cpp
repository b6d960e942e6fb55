#include "core/siting/choose_sites.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/siting/covering.h"
#include "core/siting/interchange.h"

namespace roadknn {
namespace {

// Trying every choice of k among m visits (m + 1 choose k) partial choices.
bool is_quick_to_try_all(const SiteCosts& costs, size_t k) {
  constexpr double most_work = 200'000'000;
  const size_t m = costs.candidate_count() + 1;
  auto work = static_cast<double>(costs.demand_count() + SiteCosts::block);
  for (size_t i = 0; i < std::min(k, m - k) && work <= most_work; ++i)
    work *= static_cast<double>(m - i) / static_cast<double>(i + 1);
  return k == 1 || work <= most_work;
}

// Of equal choices, gives the one with the lowest ids.
SiteChoice try_all_choices(const SiteCosts& costs, size_t k, SiteObjective objective) {
  const size_t demand = costs.demand_count();
  const auto standing_of = [&](std::span<const float> nearest) {
    Penalty penalty;
    for (size_t i = 0; i < demand; ++i) penalty += Penalty::of(costs.weights()[i], nearest[i]);
    const float worst = objective == SiteObjective::max ? worst_served(nearest) : 0;
    return std::tuple(penalty.unserved_weight, worst, penalty.cost);
  };

  // nearest[i] has the costs with the first i sites of `choice` open.
  std::vector<std::vector<float>> nearest(k + 1, costs.to_nearest({}));
  SiteChoice choice(k);
  SiteChoice best;
  std::tuple<double, float, double> best_standing;
  for (size_t changed = 0;; ++choice[--changed]) {
    for (size_t i = changed; i < k; ++i) {
      stop::poll();
      if (i > changed) choice[i] = choice[i - 1] + 1;
      std::transform(nearest[i].begin(), nearest[i].end(), costs.to(choice[i]),
                     nearest[i + 1].begin(), [](float a, float b) { return std::min(a, b); });
    }
    if (const auto standing = standing_of(nearest[k]); best.empty() || standing < best_standing) {
      best = choice;
      best_standing = standing;
    }
    changed = k;
    while (changed > 0 && choice[changed - 1] == costs.candidate_count() - k + changed - 1)
      --changed;
    if (changed == 0) return best;
  }
}

}  // namespace

SiteChoice search_for_sites(SiteCosts& costs, size_t k, SiteObjective objective) {
  if (objective == SiteObjective::sum) return least_sum_sites(costs, k);
  const SiteChoice covering = lower_worst_cost(costs, least_sum_sites(costs, k, true));

  // Few of the sites decide the worst cost. The others are placed for the sum.
  costs.limit_to(worst_served(costs.to_nearest(covering)));
  Interchange within_limit(costs);
  for (const Candidate site : covering) within_limit.open(site);
  within_limit.descend();
  return within_limit.sites();
}

SiteChoice choose_sites(SiteCosts& costs, size_t k, SiteObjective objective) {
  SiteChoice sites(std::min(k, costs.candidate_count()));
  std::iota(sites.begin(), sites.end(), 0);
  if (k == 0 || k >= costs.candidate_count()) return sites;
  sites = is_quick_to_try_all(costs, k) ? try_all_choices(costs, k, objective)
                                        : search_for_sites(costs, k, objective);
  std::ranges::sort(sites);
  return sites;
}

}  // namespace roadknn
