// What steers a goal-directed search. A guide streams the POIs by ascending lower bound from the
// origin, as PoiStream does, and gives a consistent bound from any vertex to any of them:
//
//   Goal goal(Poi);
//   void prefetch(Vertex);
//   Cost bound(Vertex, const Goal&);
//
// A guide for SWH also has `goals`, a set that gives the least bound to any of its members.
#pragma once

#include "core/graph/graph.h"
#include "core/indexes/landmarks.h"
#include "core/search/goal_lanes.h"
#include "core/search/poi_tree.h"

namespace roadknn {

// Call StraightLine::require() before making one.
class StraightGuide : public PoiStream {
 public:
  using Goal = Destination;
  using PoiStream::PoiStream;

  [[gnu::always_inline]] void prefetch(Vertex vertex) const {
    prefetch_around(&line_.spots[vertex]);
  }
  Goal goal(Poi poi) const { return line_.goal(targets_.of_poi[poi]); }
  Cost bound(Vertex from, const Goal& to) const { return line_.bound(from, to); }
};

// The same for SWH, which reads waypoints in place of spots.
class LaneGuide : public StraightGuide {
 public:
  LaneGuide(Scene& scene, Direction direction)
      : StraightGuide(scene, direction),
        goals(line_, scene.network().get<Waypoints>(direction)),
        waypoints_(scene.network().get<Waypoints>(direction).of_vertex.data()),
        arcs_(scene.network().get<Graph>(direction).out.items.data()) {}

  std::span<const Arc> arcs(Vertex vertex) const {
    return {arcs_ + waypoints_[vertex].first_arc, arcs_ + waypoints_[vertex + 1].first_arc};
  }

  [[gnu::always_inline]] void prefetch(Vertex vertex) const {
    prefetch_ends(arcs(vertex));
    prefetch_around(&waypoints_[vertex]);
  }

  GoalLanes goals;

 private:
  const Waypoint* waypoints_;
  const Arc* arcs_;
};

// A goal is dropped at the first landmarks that put it beyond the nearest so far.
class LandmarkGoals {
 public:
  explicit LandmarkGoals(Landmarks landmarks) : landmarks_(landmarks) {}

  void clear() { goals_.clear(); }
  void add(const Landmarks::Goal& goal) { goals_.push_back(&goal); }

  Cost bound(Vertex from) const {
    Cost least = unreachable;
    for (const Landmarks::Goal* goal : goals_)
      least = std::min(least, landmarks_.bound(from, *goal, least));
    return least;
  }

 private:
  Landmarks landmarks_;
  std::vector<const Landmarks::Goal*> goals_;
};

// With no tree to browse, it measures every POI from the origin when a query starts.
class LandmarkGuide {
 public:
  using Goal = Landmarks::Goal;

  LandmarkGuide(Scene& scene, Direction direction)
      : goals({scene.network(), direction}),
        landmarks_(scene.network(), direction),
        targets_(scene.get<Targets>(direction)) {}

  void start(const Query& query) {
    queue_.clear();
    for (Poi poi = 0; poi < targets_.poi_count(); ++poi) {
      stop::poll();
      if (!(*query.wanted)(poi) || targets_.of_poi[poi].empty()) continue;
      const Goal to = goal(poi);
      Cost key = unreachable;
      for (const End& end : query.ends) key = std::min(key, end.cost + bound(end.vertex, to));
      if (key <= query.max_cost && key != unreachable) queue_.push({key, poi});
    }
  }

  Cost frontier() const { return queue_.top_key(); }
  Poi take() { return queue_.pop().poi; }

  void prefetch(Vertex) const {}
  Goal goal(Poi poi) const { return landmarks_.goal(targets_.of_poi[poi]); }
  Cost bound(Vertex from, const Goal& to) const { return landmarks_.bound(from, to, unreachable); }

  LandmarkGoals goals;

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
