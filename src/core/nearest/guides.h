// A guide supplies the lower bounds that steer an A* search. It streams the POIs by ascending lower
// bound from the origin, as PoiStream does, and bounds the cost from any node to any POI. The bound
// is consistent: along an arc it falls by no more than the arc's cost.
//
//   Target destination(Poi);
//   void prefetch(Node);
//   Cost bound(Node, const Target&, Cost enough);   may stop refining once it is above `enough`
#pragma once

#include "core/indexes/landmarks.h"
#include "core/search/poi_tree.h"

namespace roadknn {

// Call StraightLine::require() before making one.
class StraightGuide : public PoiStream {
 public:
  using Target = Destination;
  using PoiStream::PoiStream;

  [[gnu::always_inline]] void prefetch(Node node) const { prefetch_around(&line_.spots[node]); }
  Target destination(Poi poi) const { return line_.destination(targets_.of_poi[poi]); }
  Cost bound(Node from, const Target& to, Cost /*enough*/) const { return line_.bound(from, to); }
};

// Landmark bounds have no spatial index, so this guide bounds and queues every POI at each start.
class LandmarkGuide {
 public:
  using Target = Landmarks::Target;

  LandmarkGuide(PoiLayer& layer, Direction direction)
      : landmarks_(layer.network(), direction), targets_(layer.get<Targets>(direction)) {}

  void start(const Query& query) {
    queue_.clear();
    for (Poi poi = 0; poi < targets_.poi_count(); ++poi) {
      stop::poll();
      if (!(*query.wanted)(poi) || targets_.of_poi[poi].empty()) continue;
      const Target to = destination(poi);
      Cost key = unreachable;
      for (const Seed& seed : query.seeds)
        key = std::min(key, seed.cost + bound(seed.node, to, unreachable));
      if (key <= query.max_cost && key != unreachable) queue_.push({key, poi});
    }
  }

  Cost frontier() const { return queue_.top_key(); }
  Poi take() { return queue_.pop().poi; }

  void prefetch(Node) const {}
  Target destination(Poi poi) const { return landmarks_.destination(targets_.of_poi[poi]); }
  Cost bound(Node from, const Target& to, Cost enough) const {
    return landmarks_.bound(from, to, enough);
  }

 private:
  struct Entry {
    Cost key;
    Poi poi;
  };

  Landmarks landmarks_;
  const Targets& targets_;
  Counters uncounted_;
  Queue<Entry> queue_{uncounted_};
};

}  // namespace roadknn
