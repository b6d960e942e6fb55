// Bi-k-NN-R as the thesis schedules it, for `bidirectional` to be measured against. The k nearest
// POIs in a straight line each get a backward A* search at once, and any other gets one when the
// searches reach its lower bound. Only the stopping rule is corrected: a search goes on after its
// first meeting until none of its keys can beat it.
#pragma once

#include <deque>

#include "core/search/dijkstra.h"
#include "core/search/poi_tree.h"
#include "core/search/sparse_distances.h"

namespace roadknn::bench {

class ThesisSearch : public BestFirst<ThesisSearch> {
 public:
  ThesisSearch(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        counters_(counters),
        line_(layer.network().get<StraightLine>()),
        targets_(layer.get<Targets>(direction)),
        reversed_(layer.network().get<Graph>(reverse(direction))),
        candidates_(layer, direction),
        forward_(layer.network().get<Graph>(direction), counters) {}

  void begin(const Query& query) {
    origin_ = query.seeds;
    candidates_.start(query);
    forward_.start(query.seeds);
    pending_.clear();
    started_ = 0;
    while (started_ < query.expected && candidates_.frontier() != unreachable) start_backward();
  }

  Cost frontier() const { return std::min(pending_.top_key(), candidates_.frontier()); }

  void advance() {
    if (candidates_.frontier() <= pending_.top_key()) return start_backward();
    Backward& search = *pending_.top().search;
    if (forward_.frontier() <= search.queue.top().cost) {
      forward_.settle();
      return;
    }
    pending_.pop();
    const auto [key, cost, node] = search.queue.pop();
    if (const Cost before = forward_.distances()[node]; before <= forward_.frontier()) {
      if (before + cost < search.best) report(search.poi, search.best = before + cost);
    } else if (cost == search.distances[node]) {
      ++counters_.settled;
      for (const Arc& arc : reversed_.out[node]) reach(search, arc.head, cost + arc.cost);
    }
    if (search.queue.top_key() < search.best) pending_.push({search.queue.top_key(), &search});
  }

 private:
  struct Entry {
    Cost key, cost;
    Node node;
  };

  struct Backward {
    Queue<Entry> queue;
    SparseDistances distances;
    Poi poi = none;
    Cost best = unreachable;
  };

  struct Pending {
    Cost key;
    Backward* search;
  };

  void start_backward() {
    if (started_ == searches_.size())
      searches_.push_back({Queue<Entry>(counters_), SparseDistances()});
    Backward& search = searches_[started_++];
    search.queue.clear();
    search.distances.clear();
    search.poi = candidates_.take();
    search.best = unreachable;
    for (const Seed& seed : targets_.of_poi[search.poi]) reach(search, seed.node, seed.cost);
    pending_.push({search.queue.top_key(), &search});
  }

  void reach(Backward& search, Node node, Cost cost) {
    if (search.distances.improve(node, cost))
      search.queue.push({cost + line_.bound(node, origin_), cost, node});
  }

  Counters& counters_;
  const StraightLine& line_;
  const Targets& targets_;
  const Graph& reversed_;
  PoiStream candidates_;
  Dijkstra forward_;
  std::span<const Seed> origin_;
  std::deque<Backward> searches_;  // those past `started_` are kept for their memory
  size_t started_ = 0;
  Queue<Pending> pending_{counters_};
};

}  // namespace roadknn::bench
