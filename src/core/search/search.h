// What a kNN algorithm is: a resumable stream of POIs in ascending cost. It sees nodes only.
// Travel inside one edge, repeats, ties, k and the filter are dealt with in knn/result_merger.h.
#pragma once

#include <optional>

#include "core/pois/poi_filter.h"
#include "core/pois/poi_layer.h"
#include "core/search/queue.h"
#include "core/search/scratch.h"

namespace roadknn {

// One search. What it points to must last until the next start().
struct Query {
  // Where the search starts: one seed or more, anywhere in the graph.
  std::span<const Seed> seeds;

  // An algorithm may use these to do less, or ignore them.
  const PoiFilter* wanted;  // never null
  Cost max_cost;            // no bound will be higher
  uint32_t expected;        // how many POIs will probably be asked for; at least one
};

// Made once for a layer and a direction and started many times, allocating nothing once it is warm.
// After an exception it may only be destroyed.
class Search {
 public:
  virtual ~Search() = default;

  virtual void start(const Query& query) = 0;

  // The next POI, if it costs no more than `bound`. Searches no farther than it must to know, and
  // can be called again with any other bound. A POI may come again later, at no lower a cost.
  virtual std::optional<Hit> next(Cost bound) = 0;

  // A short cut for an algorithm that can read the first POIs straight from a table. The shortlist
  // is every POI up to some cost, once, in ascending cost and index, and ignores the filter. The
  // caller first asks expect_shortlist(), which starts to fetch the table's memory, and calls
  // start() only if it needs more than the shortlist has.
  virtual bool expect_shortlist(const Query& /*query*/) { return false; }
  virtual std::span<const Hit> shortlist(const Query& /*query*/) { return {}; }

  // The cost of each node, for an algorithm that grows one wavefront; null for any other. Once
  // next() has returned nothing for some bound, these costs are final along every shortest path to
  // the POIs within that bound.
  virtual const Distances* distances() const { return nullptr; }
};

// The loop of every algorithm that finds POIs out of order. `Self` provides
//
//   void begin(const Query&);
//   Cost frontier();   no POI that advance() has yet to report costs less; `unreachable` at the end
//   void advance();    does one step, calling report() for what it finds
template <class Self>
class BestFirst : public Search {
 public:
  explicit BestFirst(Counters& counters) : found_(counters) {}

  void start(const Query& query) final {
    found_.clear();
    self().begin(query);
  }

  std::optional<Hit> next(Cost bound) override {
    for (;;) {
      stop::poll();
      const Cost frontier = self().frontier();
      if (!found_.empty() && found_.top().key <= frontier) {
        if (found_.top().key > bound) return {};
        const Found found = found_.pop();
        return Hit{found.poi, found.key};
      }
      if (frontier > bound || frontier == unreachable) return {};
      self().advance();
    }
  }

 protected:
  void report(Poi poi, Cost cost) {
    if (cost != unreachable) found_.push({cost, poi});
  }

  // Reports the POIs that are entered from a node whose cost is known.
  void report_at(const Targets& targets, NodeCost reached) {
    for (const Targets::Entrance& entrance : targets.at[reached.node])
      report(entrance.poi, reached.cost + entrance.cost);
  }

 private:
  struct Found {
    Cost key;
    Poi poi;
  };

  Self& self() { return static_cast<Self&>(*this); }

  Queue<Found> found_;
};

}  // namespace roadknn
