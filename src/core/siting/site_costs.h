// The cost from every demand point to every candidate, and how a choice of sites is judged by it.
// Costs are in single precision, and all scaled by one power of two to bring them into its range.
#pragma once

#include <span>
#include <vector>

#include "core/base/stop.h"
#include "core/base/types.h"

namespace roadknn {

using Candidate = uint32_t;  // in id order
using SiteChoice = std::vector<Candidate>;

constexpr float unserved = std::numeric_limits<float>::infinity();

// What a choice leaves to be desired, or a change in that. Less is better, in this order.
struct Penalty {
  double unserved_weight = 0, cost = 0;

  static Penalty of(double weight, float cost) {
    return cost == unserved ? Penalty{weight, 0} : Penalty{0, weight * cost};
  }

  Penalty operator+(Penalty other) const {
    return {unserved_weight + other.unserved_weight, cost + other.cost};
  }
  Penalty operator-(Penalty other) const {
    return {unserved_weight - other.unserved_weight, cost - other.cost};
  }
  Penalty& operator+=(Penalty other) { return *this = *this + other; }
  bool operator<(Penalty other) const {
    return unserved_weight < other.unserved_weight ||
           (unserved_weight == other.unserved_weight && cost < other.cost);
  }
};

class SiteCosts {
 public:
  // Demand points come in blocks of one cache line. If neighbours are together, most blocks are too
  // far from a given candidate to matter, which their least cost tells.
  static constexpr size_t block = 16;
  static size_t padded(size_t demand) { return (demand + block - 1) / block * block; }

  // Both are by demand point. Weights are positive.
  SiteCosts(std::span<const double> weights, std::span<const Cost> to_existing, size_t candidates);

  // Call it for each candidate in turn, and then finish().
  void add_candidate(std::span<const Cost> costs);
  void finish();

  // From now on, what costs more than this is unserved.
  void limit_to(float max_cost);

  size_t candidate_count() const { return candidate_count_; }

  // With the padding, which like demand that no site can reach has no weight.
  size_t demand_count() const { return weights_.size(); }

  // Whole numbers in proportion to the user's, so that their sums are exact and ties are real.
  std::span<const double> weights() const { return weights_; }

  std::span<const float> to_existing() const { return to_existing_; }
  const float* to(Candidate candidate) const { return cells_.data() + candidate * demand_count(); }
  const float* least_by_block(Candidate candidate) const {
    return least_.data() + candidate * (demand_count() / block);
  }

  // For each demand point, the cost of its nearest site, existing or chosen.
  std::vector<float> to_nearest(const SiteChoice& sites) const;

 private:
  void append_single(std::span<const Cost> costs, std::vector<float>& all);

  Cost lowest_ = unreachable, highest_ = 0;  // of the positive, finite costs so far
  double scale_ = 1;
  size_t candidate_count_ = 0;
  std::vector<double> weights_;
  std::vector<float> to_existing_, cells_, least_;
  std::vector<float> to_any_;
};

// The highest of the costs that are served; 0 if none is.
float worst_served(std::span<const float> costs);

}  // namespace roadknn
