// The choice behind `auto`. A faster method has a price, the index that it needs, and is bought
// once the work that it would have saved has reached that price. So a source that is asked once
// pays for nothing, and one that is asked a million times wastes at most what the index costs.
//
// Work is counted, not timed, and its unit is one node settled by `ine`.
#pragma once

#include "core/hierarchy/knn_table_repair.h"
#include "core/nearest/algorithms.h"

namespace roadknn {

class KnnSelector {
 public:
  KnnSelector(PoiLayer& layer, Direction direction);

  // Chooses the method for `query` and `more_to_come` like it. Returns whether the search must be
  // made anew, by algorithm().
  bool select(const Query& query, uint64_t more_to_come);

  // Takes account of the search since the last select().
  void record_work(uint64_t settled) noexcept;

  const Algorithm& algorithm() const { return *algorithm_; }

  // Builds all that any number of queries would come to.
  static void warm(PoiLayer& layer, Direction direction);

 private:
  enum class Method {
    unset,
    without_graph,
    wavefront,
    steered,
    labels,
    buckets,
    table,
    table_alone
  };

  void price_table(uint32_t size);
  bool buy_repair(double savings);
  Method best_method(double more_to_come);
  Method best_wavefront(const Query& query, uint64_t more_to_come);
  const Algorithm& algorithm_for(Method method) const;

  PoiLayer& layer_;
  Direction direction_;
  Method method_ = Method::unset;
  const Algorithm* algorithm_ = nullptr;
  double bucket_work_ = 0;      // what the query in hand would take with buckets
  uint32_t table_size_ = none;  // and the least size of answer table that could answer it
  bool crowded_ = false;        // and whether a wavefront should beat the buckets
  uint32_t expected_ = 0;       // and its k, if it has no filter
  bool has_labels_ = false;
  double searches_ = 0;
  PoiLayer::ForgoneSavings forgone_savings_;  // of those searches
  double network_price_, buckets_price_;      // 0 for what is there
  double table_price_ = unreachable;
  std::optional<KnnTableRepair> repair_;  // a cheaper way to that table
  bool has_graph_ = false;
  bool table_sufficed_ = false;  // for the last search, so that a like one needs no new choice
};

}  // namespace roadknn
