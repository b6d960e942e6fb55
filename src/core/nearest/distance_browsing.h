// Distance Browsing (Samet, Sankaranarayanan and Alborzi, 2008), with the chain jumps of
// Abeywickrama, Cheema and Taniar (2016). SILC gives each candidate an interval of costs, which
// narrows with every step along its shortest path. Only the candidate with the least lower bound is
// ever refined.
#pragma once

#include "core/graph/graph.h"
#include "core/indexes/silc.h"
#include "core/search/search.h"
#include "core/search/straight_line.h"

namespace roadknn {

// Call StraightLine::require() before making one. `Candidates` provides
//
//   void start(const Query&);
//   Cost frontier();     no POI that take() has yet to give costs less
//   void take(visit);    does one step, calling visit(origin's seed, POI's seed, POI) for any found
template <class Candidates>
class DistanceBrowsing : public BestFirst<DistanceBrowsing<Candidates>> {
 public:
  DistanceBrowsing(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst<DistanceBrowsing>(counters),
        spots_(layer.network().get<StraightLine>().spots),
        silc_(layer.network().get<Silc>(direction)),
        arcs_(layer.network().get<Graph>(direction).out.items),
        counters_(counters),
        candidates_(layer, direction, counters),
        walks_(counters) {}

  void begin(const Query& query) {
    candidates_.start(query);
    walks_.clear();
  }

  Cost frontier() const { return std::min(candidates_.frontier(), walks_.top_key()); }

  void advance() {
    if (walks_.top_key() <= candidates_.frontier()) {
      Walk walk = walks_.pop();
      step(walk);
      refine(walk, frontier());
      return;
    }
    candidates_.take([&](const Seed& from, const Seed& to, Poi poi) {
      refine({0, from.cost + to.cost, from.node, to.node, none, poi}, -1);
    });
  }

 private:
  // The shortest path from one seed of the origin to one seed of a POI, followed as far as `at`.
  struct Walk {
    Cost key;   // the lower end of the interval
    Cost paid;  // the cost up to `at`, plus the costs of the two seeds
    Node at, target;
    uint32_t arc;  // the next
    Poi poi;
  };

  // Follows the path until its lower bound is above `rival`, the least lower bound of any other
  // POI. If its upper bound falls to `rival` first, the POI is certainly next, and the rest of the
  // path is followed only to learn its exact cost.
  void refine(Walk walk, Cost rival) {
    for (bool certain = false; walk.at != walk.target; step(walk)) {
      const Silc::Block& block = silc_.block(walk.at, walk.target);
      walk.arc = block.arc;
      if (walk.arc == none) return;
      if (certain) continue;
      const double metres = std::sqrt(squared_metres(spots_[walk.at], spots_[walk.target]));
      walk.key = std::max(walk.key, walk.paid + block.low * metres);
      if (walk.key > rival) return walks_.push(walk);
      certain = walk.paid + block.high * metres <= rival;
    }
    this->report(walk.poi, walk.paid);
  }

  // Takes one arc. A path that enters a chain runs to the chain's other end, so it jumps there,
  // unless its target is on that chain.
  void step(Walk& walk) {
    ++counters_.settled;
    const Arc& arc = arcs_[walk.arc];
    const bool near = silc_.places[arc.head].chain == silc_.places[walk.target].chain;
    const NodeCost next = near ? NodeCost{arc.head, arc.cost} : silc_.jumps[walk.arc];
    walk.at = next.node;
    walk.paid += next.cost;
  }

  const Array<Point3>& spots_;
  const Silc& silc_;
  const Array<Arc>& arcs_;
  Counters& counters_;
  Candidates candidates_;
  Queue<Walk> walks_;
};

}  // namespace roadknn
