// Distance Browsing (Samet, Sankaranarayanan and Alborzi, 2008), with the straight-line candidates
// (DB-ENN) and the chain jumps of Abeywickrama, Cheema and Taniar (2016). SILC gives each candidate
// an interval of costs, which narrows with every step along its shortest path; only the candidate
// with the least lower end is ever refined.
#include "core/graph/graph.h"
#include "core/indexes/silc.h"
#include "core/nearest/algorithms.h"
#include "core/search/poi_tree.h"

namespace roadknn {
namespace {

class DistanceBrowsing : public BestFirst<DistanceBrowsing> {
 public:
  DistanceBrowsing(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        spots_(StraightLine::require(layer.network(), "disbrw").spots),
        silc_(layer.network().get<Silc>(direction)),
        arcs_(layer.network().get<Graph>(direction).out.items),
        targets_(layer.get<Targets>(direction)),
        counters_(counters),
        candidates_(layer, direction),
        walks_(counters) {}

  void begin(const Query& query) {
    origin_ = query.seeds;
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
    const Poi poi = candidates_.take();
    for (const Seed& from : origin_)
      for (const Seed& to : targets_.of_poi[poi])
        refine({0, from.cost + to.cost, from.node, to.node, none, poi}, -1);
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
    report(walk.poi, walk.paid);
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
  const Targets& targets_;
  Counters& counters_;
  std::span<const Seed> origin_;
  PoiStream candidates_;
  Queue<Walk> walks_;
};

}  // namespace

std::unique_ptr<Search> make_disbrw(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<DistanceBrowsing>(layer, direction, counters);
}

}  // namespace roadknn
