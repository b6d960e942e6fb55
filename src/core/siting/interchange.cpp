#include "core/siting/interchange.h"

#include <algorithm>
#include <queue>
#include <random>
#include <utility>

namespace roadknn {

Interchange::Interchange(const SiteCosts& costs)
    : costs_(&costs),
      is_open_(costs.candidate_count()),
      first_cost_(costs.to_existing().begin(), costs.to_existing().end()),
      second_cost_(costs.demand_count(), unserved),
      first_by_block_(costs.demand_count() / SiteCosts::block),
      second_by_block_(first_by_block_.size()),
      first_site_(costs.demand_count(), existing),
      second_site_(costs.demand_count(), existing),
      closer_(costs.demand_count() + 1) {
  take_stock();
}

void Interchange::offer(size_t point, float cost, uint32_t site) {
  if (cost >= second_cost_[point]) return;
  if (cost < first_cost_[point]) {
    std::swap(cost, first_cost_[point]);
    std::swap(site, first_site_[point]);
  }
  second_cost_[point] = cost;
  second_site_[point] = site;
}

void Interchange::open(Candidate candidate) {
  sites_.push_back(candidate);
  is_open_[candidate] = true;
  const float* costs = costs_->to(candidate);
  for (size_t point = 0; point < first_cost_.size(); ++point)
    offer(point, costs[point], static_cast<uint32_t>(sites_.size()));
  take_stock();
}

void Interchange::swap(uint32_t slot, Candidate candidate) {
  is_open_[sites_[slot]] = false;
  is_open_[sites_[slot] = candidate] = true;
  const float* costs = costs_->to(candidate);
  for (size_t point = 0; point < first_cost_.size(); ++point) {
    if (first_site_[point] != slot + 1 && second_site_[point] != slot + 1) {
      offer(point, costs[point], slot + 1);
      continue;
    }
    stop::poll();
    first_cost_[point] = costs_->to_existing()[point];
    second_cost_[point] = unserved;
    first_site_[point] = second_site_[point] = existing;
    for (uint32_t other = 0; other < sites_.size(); ++other)
      offer(point, costs_->to(sites_[other])[point], other + 1);
    work_ += 2 * sites_.size();
  }
  take_stock();
}

void Interchange::take_stock() {
  stop::poll();
  const std::span<const double> weights = costs_->weights();
  Penalty total;
  change_by_closing_.assign(sites_.size() + 1, {});
  for (size_t block = 0, point = 0; block < first_by_block_.size(); ++block) {
    float highest_first = 0;
    float highest_second = 0;
    for (const size_t end = point + SiteCosts::block; point < end; ++point) {
      if (weights[point] == 0) continue;
      const Penalty first = Penalty::of(weights[point], first_cost_[point]);
      total += first;
      change_by_closing_[first_site_[point]] +=
          Penalty::of(weights[point], second_cost_[point]) - first;
      highest_first = std::max(highest_first, first_cost_[point]);
      highest_second = std::max(highest_second, second_cost_[point]);
    }
    first_by_block_[block] = highest_first;
    second_by_block_[block] = highest_second;
  }
  penalty_ = total;
  work_ += 5 * weights.size();
}

// The demand points whose cost to the candidate is less than their entry of `than`.
std::span<const uint32_t> Interchange::closer(Candidate candidate, const std::vector<float>& than,
                                              const std::vector<float>& than_by_block) {
  stop::poll();
  const float* const costs = costs_->to(candidate);
  const float* const least = costs_->least_by_block(candidate);
  const float* const bounds = than.data();
  uint32_t* const found = closer_.data();
  size_t count = 0;
  size_t blocks_read = 0;
  for (uint32_t block = 0; block < than_by_block.size(); ++block) {
    if (least[block] >= than_by_block[block]) continue;
    ++blocks_read;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < SiteCosts::block; ++i) {
      const size_t point = block * SiteCosts::block + i;
      found[count] = static_cast<uint32_t>(point);
      count += costs[point] < bounds[point] ? 1 : 0;
    }
  }
  work_ += than_by_block.size() + 12 * blocks_read + 2 * count;
  return {found, count};
}

Penalty Interchange::change_by_opening(Candidate candidate) {
  const float* costs = costs_->to(candidate);
  Penalty change;
  for (const uint32_t point : closer(candidate, first_cost_, first_by_block_)) {
    const double weight = costs_->weights()[point];
    change += Penalty{0, weight * costs[point]} - Penalty::of(weight, first_cost_[point]);
  }
  return change;
}

// A candidate helps less with each site that opens. So one that still leads after it has been
// priced again is the best, and most are seldom priced (Minoux, 1978).
void Interchange::open_greedily(size_t k) {
  struct Offer {
    Penalty change;
    Candidate candidate;
    size_t priced_at;

    bool operator<(const Offer& other) const {
      return other.change < change || (!(change < other.change) && other.candidate < candidate);
    }
  };
  std::priority_queue<Offer> offers;
  for (Candidate candidate = 0; candidate < is_open_.size(); ++candidate)
    if (!is_open_[candidate]) offers.push({change_by_opening(candidate), candidate, sites_.size()});
  while (sites_.size() < k) {
    const Offer best = offers.top();
    offers.pop();
    if (best.priced_at == sites_.size())
      open(best.candidate);
    else
      offers.push({change_by_opening(best.candidate), best.candidate, sites_.size()});
  }
}

// Each point that is closer to the candidate than to its second site gains if it is closer than to
// its first too. And if its first site closes, it falls back on the farther of those two instead of
// on its second.
Interchange::Swap Interchange::best_swap(Candidate candidate) {
  const float* costs = costs_->to(candidate);
  const double* weights = costs_->weights().data();
  change_by_swapping_ = change_by_closing_;
  Penalty by_opening;
  for (const uint32_t point : closer(candidate, second_cost_, second_by_block_)) {
    const double weight = weights[point];
    const float first = first_cost_[point];
    const float second = second_cost_[point];
    const float nearer = std::min(costs[point], first);
    const float farther = std::max(costs[point], first);
    Penalty& by_swapping = change_by_swapping_[first_site_[point]];
    if (second != unserved) [[likely]] {
      by_opening.cost += weight * (double{nearer} - first);
      by_swapping.cost += weight * (double{farther} - second);
    } else {
      by_opening += Penalty::of(weight, nearer) - Penalty::of(weight, first);
      by_swapping += Penalty::of(weight, farther) - Penalty::of(weight, second);
    }
  }
  work_ += sites_.size() + 20;
  const auto best = std::min_element(change_by_swapping_.begin() + 1, change_by_swapping_.end());
  return {static_cast<uint32_t>(best - change_by_swapping_.begin() - 1), by_opening + *best};
}

uint64_t Interchange::descend() {
  for (size_t in_vain = 0; in_vain < is_open_.size(); ++in_vain) {
    const Candidate candidate = next_;
    next_ = next_ + 1 < is_open_.size() ? next_ + 1 : 0;
    if (is_open_[candidate]) continue;
    const auto [slot, change] = best_swap(candidate);
    if (!(change < Penalty{0, -1e-12 * penalty_.cost})) continue;

    // Rounding can promise a gain that is not there, and following those might never end.
    const Penalty before = penalty_;
    const Candidate closed = sites_[slot];
    swap(slot, candidate);
    if (penalty_ < before)
      in_vain = 0;
    else
      swap(slot, closed);
  }
  return std::exchange(work_, 0);
}

SiteChoice least_sum_sites(const SiteCosts& costs, size_t k, bool until_served) {
  constexpr uint64_t most_work = 1'000'000'000;
  constexpr size_t most_moved = 12;
  const size_t patience = 100 + 20 * k;  // restarts in a row that find nothing better

  Interchange best(costs);
  best.open_greedily(k);
  uint64_t work = best.descend();
  std::mt19937_64 random(1);  // NOLINT(cert-msc*): the same input must give the same answer
  Interchange trial = best;
  for (size_t in_vain = 0; in_vain < patience && work < most_work; ++in_vain) {
    if (until_served && best.penalty().unserved_weight == 0) break;
    for (size_t moved = 0; moved < 2 + in_vain % std::min(k, most_moved); ++moved) {
      auto candidate = static_cast<Candidate>(random() % costs.candidate_count());
      while (trial.is_open(candidate)) candidate = (candidate + 1) % costs.candidate_count();
      trial.swap(static_cast<uint32_t>(random() % k), candidate);
    }
    work += trial.descend();

    // An equal choice is taken too, since a better one may lie beyond it.
    if (trial.penalty() < best.penalty()) in_vain = 0;
    if (best.penalty() < trial.penalty())
      trial = best;
    else
      best = trial;
  }
  return best.sites();
}

}  // namespace roadknn
