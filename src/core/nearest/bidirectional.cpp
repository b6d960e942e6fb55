// Bi-k-NN-R: Dijkstra's algorithm from the origin, and an A* search back from each POI whose
// straight line is short enough to matter. Whichever search has come less far goes next. A first
// meeting is only an upper bound, so a backward search ends when none of its keys can beat its
// best.
//
// The thesis starts k backward searches at once and lets all run freely. Here they are rationed,
// and the forward search reports the POIs that it passes. bench/core/volatile.cpp compares the two.
#include <deque>

#include "core/nearest/algorithms.h"
#include "core/search/dijkstra.h"
#include "core/search/poi_tree.h"
#include "core/search/sparse_distances.h"

namespace roadknn {
namespace {

class Bidirectional : public BestFirst<Bidirectional> {
 public:
  Bidirectional(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        counters_(counters),
        line_(StraightLine::require(layer.network(), "bidirectional")),
        targets_(layer.get<Targets>(direction)),
        reversed_(layer.network().get<Graph>(reverse(direction))),
        candidates_(layer, direction),
        forward_(layer.network().get<Graph>(direction), counters) {}

  void begin(const Query& query) {
    origin_ = line_.destination(query.seeds);
    candidates_.start(query);
    forward_.start(query.seeds);
    pending_.clear();
    for (; started_ > 0; --started_) searches_[started_ - 1].queue.clear();
    credit_ = 0;
  }

  Cost frontier() {
    return std::max(forward_.frontier(), std::min(pending_.top_key(), candidates_.frontier()));
  }

  void advance() {
    if (credit_ > 0 && candidates_.frontier() <= pending_.top_key()) {
      start_backward(candidates_.take());
    } else if (credit_ > 0 && searches_[pending_.top().search].radius() < forward_.frontier()) {
      step_backward(pending_.pop().search);
    } else {
      report_at(targets_, forward_.settle());
      credit_ += backward_share;
    }
  }

 private:
  // The most backward steps for each forward one. Backward searches overlap, so with many
  // candidates they would otherwise cover the same ground once for each.
  static constexpr int64_t backward_share = 4;

  struct Entry {
    Cost key, cost;
    Node node;
  };

  struct Backward {
    explicit Backward(Counters& counters) : queue(counters) {}
    Cost radius() const { return queue.top().cost; }

    Poi poi = none;
    Cost best = unreachable;
    SparseDistances distances;
    Queue<Entry> queue;
  };

  struct Pending {
    Cost key;
    uint32_t search;
  };

  void start_backward(Poi poi) {
    --credit_;
    if (started_ == searches_.size()) searches_.emplace_back(counters_);
    Backward& search = searches_[started_];
    search.poi = poi;
    search.best = unreachable;
    search.distances.clear();
    for (const Seed& seed : targets_.of_poi[poi]) reach(search, seed.node, seed.cost);
    requeue_or_end(started_++);
  }

  // There is no need to go on from a node that the forward search knows for certain.
  void step_backward(uint32_t index) {
    --credit_;
    Backward& search = searches_[index];
    const auto [key, cost, node] = search.queue.pop();
    if (forward_.distances()[node] <= forward_.frontier()) {
      meet(search, node, cost);
    } else if (cost == search.distances[node]) {
      ++counters_.settled;
      for (const Arc& arc : reversed_.out[node]) reach(search, arc.head, cost + arc.cost);
    }
    requeue_or_end(index);
  }

  void reach(Backward& search, Node node, Cost cost) {
    if (!search.distances.improve(node, cost)) return;
    meet(search, node, cost);
    search.queue.push({cost + line_.bound(node, origin_), cost, node});
  }

  void meet(Backward& search, Node node, Cost cost) {
    if (const Cost total = forward_.distances()[node] + cost; total < search.best)
      report(search.poi, search.best = total);
  }

  void requeue_or_end(uint32_t index) {
    Backward& search = searches_[index];
    if (search.queue.top_key() < search.best)
      pending_.push({search.queue.top_key(), index});
    else
      search.queue.clear();
  }

  Counters& counters_;
  const StraightLine& line_;
  const Targets& targets_;
  const Graph& reversed_;
  PoiStream candidates_;
  Dijkstra forward_;
  Destination origin_;

  std::deque<Backward> searches_;  // those past `started_` are kept for their memory
  uint32_t started_ = 0;
  Counters uncounted_;
  Queue<Pending> pending_{uncounted_};  // the searches under way, by their least key
  int64_t credit_ = 0;
};

}  // namespace

std::unique_ptr<Search> make_bidirectional(PoiLayer& layer, Direction direction,
                                           Counters& counters) {
  return std::make_unique<Bidirectional>(layer, direction, counters);
}

}  // namespace roadknn
