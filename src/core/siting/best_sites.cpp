#include "core/siting/best_sites.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/sort.h"
#include "core/matrix/cost_matrix.h"

namespace roadknn {
namespace {

std::vector<Poi> placed_pois(PoiLayer& layer) {
  const Placement& placement = layer.get<Placement>();
  std::vector<Poi> pois = all_pois(layer);
  std::erase_if(pois, [&](Poi poi) { return placement.of_poi[poi].empty(); });
  return pois;
}

// The demand that counts, with neighbours together: vertices are numbered depth first.
std::vector<Poi> demand_by_area(const SitingProblem& problem) {
  const Placement& placement = problem.demand.get<Placement>();
  const Topology& topology = problem.demand.network().topology();
  std::vector<std::pair<Vertex, Poi>> places;
  for (const Poi poi : placed_pois(problem.demand)) {
    const Position& at = placement.of_poi[poi].front();
    if (problem.weights[poi] > 0)
      places.emplace_back(at.inside_edge() ? topology.links[at.edge].tail : at.vertex, poi);
  }
  sort_long(places, std::less());
  std::vector<Poi> pois;
  pois.reserve(places.size());
  for (const auto& place : places) pois.push_back(place.second);
  return pois;
}

// Searches run from the sites, since there are usually far fewer of those than of demand points.
class CostsToSites {
 public:
  CostsToSites(const SitingProblem& problem, const std::vector<Poi>& demand, size_t site_count)
      : candidates_(problem.candidates.get<Placement>()),
        matrix_(problem.demand, demand, {reverse(problem.direction), problem.max_cost},
                site_count + 1) {}

  // To the nearest of them, which one search from all their entrances finds.
  std::vector<Cost> to_existing(PoiLayer* existing) {
    std::span<const Position> entrances;
    if (existing != nullptr) entrances = existing->get<Placement>().of_poi.items;
    matrix_.add(entrances);
    matrix_.compute();
    return {matrix_.costs(0).begin(), matrix_.costs(0).end()};
  }

  // Calls visit(index, costs) for each of the candidates in turn.
  template <class Visit>
  void each(std::span<const Poi> candidates, Visit visit) {
    for (size_t done = 0, added = 0; done < candidates.size();) {
      while (added < candidates.size() && !matrix_.is_full())
        matrix_.add(candidates_.of_poi[candidates[added++]]);
      for (size_t row = 0, count = matrix_.compute(); row < count; ++row)
        visit(done++, matrix_.costs(row));
    }
  }

 private:
  const Placement& candidates_;
  CostMatrix matrix_;
};

void check_size(size_t candidates, size_t demand) {
  check_limit(candidates, limits::site_candidates, "candidates");
  if (candidates * demand > limits::site_pairs)
    throw Error(Fault::over_limit,
                std::to_string(candidates) + " candidates and " + std::to_string(demand) +
                    " demand points are more than the limit of " +
                    std::to_string(limits::site_pairs) + " pairs",
                "Give demand points that are close together as one, with a weight, or take fewer "
                "candidates.");
}

}  // namespace

std::vector<OpenedSite> best_sites(const SitingProblem& problem) {
  const std::vector<Poi> candidates = placed_pois(problem.candidates);
  if (candidates.empty() || problem.k == 0) return {};
  const std::vector<Poi> demand = demand_by_area(problem);
  check_size(candidates.size(), demand.size());
  std::vector<double> weights;
  weights.reserve(demand.size());
  for (const Poi poi : demand) weights.push_back(problem.weights[poi]);

  CostsToSites search(problem, demand, candidates.size());
  std::vector<Cost> nearest = search.to_existing(problem.existing);
  std::vector<Poi> chosen = candidates;
  if (problem.k < candidates.size()) {
    SiteCosts costs(weights, nearest, candidates.size());
    search.each(candidates, [&](size_t, std::span<const Cost> row) { costs.add_candidate(row); });
    costs.finish();
    chosen = choose_sites(costs, problem.k, problem.objective);
    for (Poi& site : chosen) site = candidates[site];
  }

  // What is reported is in double precision.
  std::vector<uint32_t> site_of(demand.size(), none);
  search.each(chosen, [&](size_t site, std::span<const Cost> row) {
    stop::poll();
    for (size_t i = 0; i < row.size(); ++i)
      if (row[i] < nearest[i])
        std::tie(nearest[i], site_of[i]) = std::pair(row[i], static_cast<uint32_t>(site));
  });
  std::vector<OpenedSite> sites;
  sites.reserve(chosen.size());
  for (const Poi candidate : chosen) sites.push_back({candidate});
  for (size_t i = 0; i < demand.size(); ++i) {
    if (site_of[i] == none) continue;
    OpenedSite& site = sites[site_of[i]];
    site.demand += weights[i];
    site.cost = problem.objective == SiteObjective::max ? std::max(site.cost, nearest[i])
                                                        : site.cost + weights[i] * nearest[i];
    if (std::isinf(site.demand) || std::isinf(site.cost))
      throw Error(Fault::over_limit, "a site's demand or cost is out of range for type float8",
                  "Divide all the weights by the same number.");
  }
  return sites;
}

}  // namespace roadknn
