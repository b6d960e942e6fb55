#include "core/siting/site_costs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdio>

#include "core/base/error.h"

namespace roadknn {
namespace {

// Any one cost can then be scaled to about 1, and all the others fit in single precision.
constexpr double widest_range = 1e36;

[[noreturn]] void refuse_range(Cost lowest, Cost highest) {
  std::array<char, 100> message{};
  (void)std::snprintf(message.data(), message.size(),
                      "costs from %g to %g differ too much to choose sites by", lowest, highest);
  throw Error(Fault::over_limit, message.data(),
              "If the highest stand for closed roads, pass a max_cost below them.");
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

void SiteCosts::append_single(std::span<const Cost> costs, std::vector<float>& all) {
  const bool is_scale_set = highest_ > 0;
  Cost lowest = lowest_;
  Cost highest = highest_;
  for (const Cost cost : costs) {
    lowest = std::min(lowest, cost > 0 ? cost : unreachable);
    highest = std::max(highest, cost != unreachable ? cost : 0);
  }
  if (highest / lowest > widest_range) refuse_range(lowest, highest);
  if (!is_scale_set && highest > 0)
    scale_ = std::ldexp(1.0, -std::clamp(std::ilogb(highest), -1020, 1020));
  lowest_ = lowest;
  highest_ = highest;

  const size_t first = all.size();
  all.resize(first + padded(costs.size()), unserved);
  for (size_t i = 0; i < costs.size(); ++i) all[first + i] = static_cast<float>(costs[i] * scale_);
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
