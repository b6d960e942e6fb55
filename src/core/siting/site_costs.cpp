#include "core/siting/site_costs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace roadknn {
namespace {

void append_single(std::span<const Cost> costs, std::vector<float>& all) {
  const size_t first = all.size();
  all.resize(first + SiteCosts::padded(costs.size()), unserved);
  for (size_t i = 0; i < costs.size(); ++i) {
    const auto cost =
        static_cast<float>(std::min<Cost>(costs[i], std::numeric_limits<float>::max()));
    all[first + i] = costs[i] == unreachable ? unserved : cost;
  }
}

void take_lower(std::span<float> costs, const float* others) {
  for (size_t i = 0; i < costs.size(); ++i) costs[i] = std::min(costs[i], others[i]);
}

}  // namespace

SiteCosts::SiteCosts(std::span<const double> weights, std::span<const Cost> to_existing,
                     size_t candidates)
    : weights_(padded(weights.size())) {
  // The sum of all the weights stays below 2^52.
  const int largest = weights.empty() ? 0 : std::ilogb(std::ranges::max(weights));
  const int shift = 50 - static_cast<int>(std::bit_width(weights.size())) - largest;
  for (size_t i = 0; i < weights.size(); ++i)
    weights_[i] = std::max(1.0, std::round(std::ldexp(weights[i], shift)));

  append_single(to_existing, to_existing_);
  to_any_ = to_existing_;
  cells_.reserve(candidates * demand_count());
  least_.reserve(candidates * demand_count() / block);
}

void SiteCosts::add_candidate(std::span<const Cost> costs) {
  stop::poll();
  append_single(costs, cells_);
  const float* row = to(static_cast<Candidate>(candidate_count_++));
  take_lower(to_any_, row);
  for (size_t first = 0; first < demand_count(); first += block) {
    std::array<float, 4> least{unserved, unserved, unserved, unserved};
    for (size_t i = 0; i < block; i += least.size()) take_lower(least, row + first + i);
    least_.push_back(std::min(std::min(least[0], least[1]), std::min(least[2], least[3])));
  }
}

void SiteCosts::finish() {
  for (size_t i = 0; i < demand_count(); ++i)
    if (to_any_[i] == unserved) weights_[i] = 0;
}

void SiteCosts::limit_to(float max_cost) {
  constexpr size_t between_polls = 1 << 16;
  for (std::vector<float>* costs : {&to_existing_, &cells_, &least_})
    for (size_t first = 0; first < costs->size(); first += between_polls) {
      stop::poll();
      for (float& cost :
           std::span(*costs).subspan(first).first(std::min(between_polls, costs->size() - first)))
        cost = cost > max_cost ? unserved : cost;
    }
}

std::vector<float> SiteCosts::to_nearest(const SiteChoice& sites) const {
  std::vector<float> costs = to_existing_;
  for (const Candidate site : sites) {
    stop::poll();
    take_lower(costs, to(site));
  }
  return costs;
}

float worst_served(std::span<const float> costs) {
  float worst = 0;
  for (const float cost : costs) worst = std::max(worst, cost == unserved ? 0 : cost);
  return worst;
}

}  // namespace roadknn
