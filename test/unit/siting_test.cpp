// Choosing sites, against trying every choice on the oracle's costs.
#include <gtest/gtest.h>

#include <bit>

#include "core/siting/best_sites.h"
#include "test/unit/support/oracle.h"
#include "test/unit/support/property.h"

namespace roadknn::test {
namespace {

using Standing = std::tuple<double, Cost, Cost>;  // unserved weight, worst cost, weighted sum

// costs[d][s] is from a demand point to a site. The candidates come first, then the existing sites.
struct Problem {
  std::vector<std::vector<Cost>> costs;
  std::vector<double> weights;
  uint32_t candidates, k;
  SiteObjective objective;

  // The nearest of the existing sites and those in the set `open`, with ties as documented.
  std::pair<Cost, int> nearest(size_t point, uint32_t open) const {
    std::pair<Cost, int> best{unreachable, -1};
    for (uint32_t site = 0; site < costs[point].size(); ++site)
      if (site >= candidates || (open >> site & 1) != 0)
        best =
            std::min(best, {costs[point][site], site < candidates ? static_cast<int>(site) : -1});
    return best;
  }

  Standing standing(uint32_t open) const {
    Standing total;
    auto& [unserved_weight, worst, sum] = total;
    for (size_t point = 0; point < costs.size(); ++point) {
      const Cost cost = nearest(point, open).first;
      if (cost == unreachable) unserved_weight += weights[point];
      if (cost == unreachable || weights[point] == 0) continue;
      sum += weights[point] * cost;
      if (objective == SiteObjective::max) worst = std::max(worst, cost);
    }
    return total;
  }

  Standing best() const {
    Standing least{unreachable, 0, 0};
    for (uint32_t open = 0; open < 1U << candidates; ++open)
      if (std::popcount(open) == static_cast<int>(std::min(k, candidates)))
        least = std::min(least, standing(open));
    return least;
  }
};

std::vector<Place> random_places(Random& random, const World& world, int64_t count) {
  std::vector<Place> places;
  while (count-- > 0) places.push_back(random_place(random, world));
  return places;
}

PoiLayer layer_of(const std::shared_ptr<Network>& network, std::span<const Place> places) {
  std::vector<PoiRow> rows;
  for (const Place& place : places) rows.push_back({PoiId(rows.size()), place});
  return {network, PoiSet::build(rows)};
}

TEST(BestSites, EqualBruteForce) {
  with_and_without_rules(80, 60, [](World& world, Random& random) {
    const auto direction = static_cast<Direction>(random() % 2);
    const Cost max_cost = random() % 2 == 0 ? unreachable : static_cast<Cost>(pick(random, 0, 40));
    Problem problem{{},
                    {},
                    static_cast<uint32_t>(pick(random, 0, 8)),
                    static_cast<uint32_t>(pick(random, 0, 5)),
                    static_cast<SiteObjective>(random() % 2)};
    const auto sites = random_places(random, world, problem.candidates + pick(random, 0, 2));
    const auto demand = random_places(random, world, pick(random, 0, 25));
    problem.costs = true_costs(world, demand, sites, direction);
    for (auto& row : problem.costs) {
      std::ranges::replace_if(
          row, [&](Cost cost) { return cost > max_cost; }, unreachable);
      problem.weights.push_back(static_cast<double>(pick(random, 0, 12)) / 4);
    }

    const auto network = world.network();
    PoiLayer candidates = layer_of(network, std::span(sites).first(problem.candidates));
    PoiLayer existing = layer_of(network, std::span(sites).subspan(problem.candidates));
    PoiLayer points = layer_of(network, demand);
    const std::vector<OpenedSite> opened =
        best_sites({candidates, points, problem.weights, &existing, problem.k, problem.objective,
                    max_cost, direction});
    ASSERT_EQ(opened.size(), std::min(problem.k, problem.candidates));
    uint32_t open = 0;
    for (const OpenedSite& site : opened) open |= 1U << site.candidate;
    ASSERT_EQ(problem.standing(open), problem.best());

    for (const OpenedSite& site : opened) {
      OpenedSite expected{site.candidate};
      for (size_t point = 0; point < demand.size(); ++point) {
        const auto [cost, nearest] = problem.nearest(point, open);
        const double weight = problem.weights[point];
        if (nearest != static_cast<int>(site.candidate) || weight == 0) continue;
        expected.demand += weight;
        expected.cost = problem.objective == SiteObjective::max ? std::max(expected.cost, cost)
                                                                : expected.cost + weight * cost;
      }
      ASSERT_EQ(std::pair(site.demand, site.cost), std::pair(expected.demand, expected.cost));
    }
  });
}

// Problems this small never reach the search by way of best_sites(). It promises no optimum, but
// should not miss one here. Under 'max' it is not asked for the best sum too.
TEST(SearchForSites, FindsTheOptimumOfSmallProblems) {
  Random random(1);
  for (int run = 0; run < 24; ++run) {
    Problem problem{
        {}, {}, 12, static_cast<uint32_t>(pick(random, 1, 5)), static_cast<SiteObjective>(run % 2)};
    const int64_t percent_cut = problem.objective == SiteObjective::sum ? pick(random, 0, 80) : 0;
    const auto random_cost = [&](int64_t percent) {
      return pick(random, 0, 99) < percent ? unreachable : static_cast<Cost>(pick(random, 0, 1000));
    };
    std::vector<std::vector<Cost>> by_site(problem.candidates + 1);
    for (int point = 0; point < 40; ++point) {
      problem.weights.push_back(static_cast<double>(pick(random, 1, 9)));
      problem.costs.emplace_back();
      for (uint32_t site = 0; site <= problem.candidates; ++site)
        by_site[site].push_back(problem.costs.back().emplace_back(
            random_cost(site < problem.candidates ? percent_cut : 70)));
    }
    SiteCosts costs(problem.weights, by_site.back(), problem.candidates);
    for (uint32_t site = 0; site < problem.candidates; ++site) costs.add_candidate(by_site[site]);
    costs.finish();

    uint32_t open = 0;
    for (const Candidate site : search_for_sites(costs, problem.k, problem.objective))
      open |= 1U << site;
    ASSERT_EQ(std::popcount(open), problem.k);
    Standing found = problem.standing(open);
    const Standing best = problem.best();
    if (problem.objective == SiteObjective::max) std::get<2>(found) = std::get<2>(best);
    EXPECT_EQ(found, best) << "run " << run;
  }
}

}  // namespace
}  // namespace roadknn::test
