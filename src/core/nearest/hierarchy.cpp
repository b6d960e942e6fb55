// kNN over the contraction hierarchy. It reads the kNN table if there is one, and uses the buckets
// when more POIs are wanted than the table holds.
//
// A round of the buckets is an upward search from the origin. Any bucket on the way that has k POIs
// gives an upper bound on the k-th cost, and every POI within that bound is in one of the buckets
// passed. If the caller wants more than k POIs after all, another round runs with a larger k.
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/knn_table_reader.h"
#include "core/hierarchy/upward_search.h"
#include "core/nearest/algorithms.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

class BucketRound {
 public:
  BucketRound(PoiLayer& layer, Direction direction)
      : buckets_(Buckets::require(layer, direction)),
        upward_(layer.network(), direction),
        poi_count_(layer.pois().size()),
        costs_(poi_count_) {}

  // Finds a cost within which there are at least `k` wanted POIs, or else takes the query's
  // max_cost. Overwrites `hits` with all the POIs within that cost, and returns it.
  Cost run(const Query& query, size_t k, std::vector<Hit>& hits, Counters& counters) {
    Cost bound = query.max_cost;
    passed_.clear();
    upward_.run(query.seeds, [&](const UpwardSearch::Step& step) {
      if (step.cost > bound) return false;
      ++counters.settled;
      const std::span<const Hit> bucket = buckets_.at[step.rank];
      if (!bucket.empty()) {
        passed_.push_back({bucket, step.cost});
        bound = tighten(bound, passed_.back(), k, *query.wanted);
      }
      return true;
    });

    hits.clear();
    const auto keep = [&](Poi poi, Cost cost) {
      if (cost != unreachable && (*query.wanted)(poi)) hits.push_back({poi, cost});
    };
    // When there are few POIs, each is in most of the buckets. It is then quicker to keep a cost
    // for every POI than to track which ones were seen.
    if (poi_count_ <= std::min(16 * k + 16, few_.size())) {
      std::fill_n(few_.begin(), poi_count_, unreachable);
      scan(bound, [&](Poi poi, Cost cost) { few_[poi] = std::min(few_[poi], cost); });
      for (Poi poi = 0; poi < poi_count_; ++poi) keep(poi, few_[poi]);
    } else {
      costs_.clear();
      scan(bound, [&](Poi poi, Cost cost) { costs_.lower(poi, cost); });
      for (const Poi poi : costs_.reached()) keep(poi, costs_[poi]);
    }
    std::ranges::sort(hits, {}, &Hit::cost);
    return bound;
  }

 private:
  struct Passed {
    std::span<const Hit> bucket;
    Cost cost;
  };

  template <class Visit>
  void scan(Cost bound, Visit visit) const {
    for (const auto [bucket, cost] : passed_) {
      stop::poll();
      for (const Hit hit : bucket) {
        if (cost + hit.cost > bound) break;
        visit(hit.poi, cost + hit.cost);
      }
    }
  }

  static Cost tighten(Cost bound, const Passed& at, size_t k, const PoiFilter& wanted) {
    if (at.bucket.size() < k) return bound;
    if (wanted.passes_all()) return std::min(bound, at.cost + at.bucket[k - 1].cost);
    for (const Hit& hit : at.bucket) {
      if (at.cost + hit.cost >= bound) break;
      if (wanted(hit.poi) && --k == 0) return at.cost + hit.cost;
    }
    return bound;
  }

  const Buckets& buckets_;
  UpwardSearch upward_;
  size_t poi_count_;
  Distances costs_;
  std::array<Cost, 256> few_{};
  std::vector<Passed> passed_;
};

class HierarchySearch : public Search {
 public:
  // If `wavefront` is not null, it makes the search that follows the table in place of the buckets.
  HierarchySearch(PoiLayer& layer, Direction direction, Counters& counters, MakeSearch* wavefront)
      : layer_(layer), direction_(direction), counters_(counters), make_wavefront_(wavefront) {
    if (wavefront == nullptr) Hierarchy::require(layer.network());
  }

  bool expect_shortlist(const Query& query) override {
    if (!open_table(query.expected)) return false;
    table_->start(query.seeds);
    return true;
  }

  std::span<const Hit> shortlist(const Query& query) override {
    counters_.settled += query.seeds.size();
    return table_->read(query.expected);
  }

  void start(const Query& query) override {
    query_ = query;
    k_ = query.expected;
    hits_.clear();
    next_ = 0;
    known_to_ = -1;
    expanding_ = false;
    if (query.seeds.empty() || !open_table(query.expected)) return;

    counters_.settled += query.seeds.size();
    table_->start(query.seeds);
    const std::span<const Hit> all = table_->read(none);
    hits_.assign(all.begin(), all.end());
    known_to_ = table_->known_to();
    k_ = table_->width() * size_t{2};
  }

  std::optional<Hit> next(Cost bound) override {
    while (next_ == hits_.size()) {
      if (bound <= known_to_) return {};
      if (make_wavefront_ != nullptr) return expand(bound);
      search_buckets();
    }
    if (hits_[next_].cost > bound) return {};
    return hits_[next_++];
  }

 private:
  // Takes the narrowest table that is there and has `k` POIs. Returns whether there is one.
  bool open_table(uint32_t k) {
    if (k == opened_for_) return table_.has_value();
    opened_for_ = k;
    const uint32_t least = KnnTable::size_for(layer_, k);
    if (std::exchange(least_size_, least) == least) return table_.has_value();
    table_.reset();
    for (uint32_t size = least; !table_ && size < KnnTable::widths.size(); ++size)
      if (const KnnTable* table = KnnTable::peek(layer_, direction_, size)) {
        table_.emplace(*table, layer_.pois().size());
        if (layer_.network().is_identity())
          layer_.network().read_after_snapping = PrefetchHint(table->references.data());
      }
    return table_.has_value();
  }

  void search_buckets() {
    if (!round_) round_.emplace(layer_, direction_);
    const Cost reported = known_to_;
    known_to_ = round_->run(query_, k_, hits_, counters_);
    next_ = 0;
    k_ *= 4;
    // POIs that were reported before come again, and the caller drops them. Skipping them by cost
    // could lose one, because the table and the buckets may round a sum differently.
    for (Hit& hit : hits_) hit.cost = std::max(hit.cost, reported);
  }

  std::optional<Hit> expand(Cost bound) {
    if (!wavefront_) wavefront_ = make_wavefront_(layer_, direction_, counters_);
    if (!std::exchange(expanding_, true)) wavefront_->start(query_);
    std::optional<Hit> hit = wavefront_->next(bound);
    if (hit) hit->cost = std::max(hit->cost, known_to_);
    return hit;
  }

  PoiLayer& layer_;
  Direction direction_;
  Counters& counters_;
  MakeSearch* make_wavefront_;
  std::unique_ptr<Search> wavefront_;
  bool expanding_ = false;
  std::optional<KnnTableReader> table_;
  uint32_t opened_for_ = 0, least_size_ = none;
  std::optional<BucketRound> round_;

  Query query_{};
  size_t k_ = 0;
  std::vector<Hit> hits_;
  size_t next_ = 0;
  Cost known_to_ = 0;  // every POI up to this cost is, or has been, in hits_
};

}  // namespace

std::unique_ptr<Search> make_hierarchy(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<HierarchySearch>(layer, direction, counters, nullptr);
}

std::unique_ptr<Search> make_table_then_ine(PoiLayer& layer, Direction direction,
                                            Counters& counters) {
  return std::make_unique<HierarchySearch>(layer, direction, counters, make_ine);
}

}  // namespace roadknn
