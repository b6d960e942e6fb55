// A choice of sites that is improved by swapping one site for one candidate: Whitaker's fast
// interchange (1983). Each demand point knows its nearest and second nearest site. One pass over
// the points that a candidate would come closer to than their second then prices its swap with
// every site at once.
#pragma once

#include "core/siting/site_costs.h"

namespace roadknn {

class Interchange {
 public:
  // Starts with only the existing sites. `costs` must outlive it.
  explicit Interchange(const SiteCosts& costs);

  void open(Candidate candidate);

  // Opens the candidate that helps most, until there are k sites.
  void open_greedily(size_t k);

  // Opens a closed candidate in the place of sites()[slot].
  void swap(uint32_t slot, Candidate candidate);

  // Makes every swap that helps, until none does. Returns the work that this took.
  uint64_t descend();

  const SiteChoice& sites() const { return sites_; }
  bool is_open(Candidate candidate) const { return is_open_[candidate]; }
  Penalty penalty() const { return penalty_; }

 private:
  struct Swap {
    uint32_t slot;
    Penalty change;
  };

  // All the existing sites count as one, which is never closed. Slot s is the site s + 1.
  static constexpr uint32_t existing = 0;

  void offer(size_t point, float cost, uint32_t site);
  void take_stock();
  std::span<const uint32_t> closer(Candidate candidate, const std::vector<float>& than,
                                   const std::vector<float>& than_by_block);
  Penalty change_by_opening(Candidate candidate);
  Swap best_swap(Candidate candidate);

  const SiteCosts* costs_;
  SiteChoice sites_;
  std::vector<bool> is_open_;  // by candidate

  // By demand point, and the highest in each block.
  std::vector<float> first_cost_, second_cost_, first_by_block_, second_by_block_;
  std::vector<uint32_t> first_site_, second_site_;

  Penalty penalty_;
  std::vector<Penalty> change_by_closing_, change_by_swapping_;  // by site
  std::vector<uint32_t> closer_;
  Candidate next_ = 0;  // to be tried
  uint64_t work_ = 0;   // in about nanoseconds, but counted and not timed
};

// Greedy opening and interchange, and then restarts from the best choice with a few sites moved at
// random, as in variable neighbourhood search (Hansen and Mladenovic, 1997). There are no restarts
// once all demand is served, if `until_served`. Needs 0 < k < the number of candidates.
SiteChoice least_sum_sites(const SiteCosts& costs, size_t k, bool until_served = false);

}  // namespace roadknn
