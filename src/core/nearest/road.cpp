// ROAD (Lee, Lee, Zheng and Tian, 2012): Dijkstra's algorithm, but at the border of an Rnet (a
// region; see overlay.h) that has no POI, it takes shortcuts to the Rnet's other borders and skips
// the inside. As Abeywickrama, Cheema and Taniar (2016) advise, a border that is settled already is
// not queued again.
#include "core/indexes/overlay.h"
#include "core/nearest/algorithms.h"
#include "core/search/scratch.h"

namespace roadknn {
namespace {

class Road : public BestFirst<Road> {
 public:
  Road(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        overlay_(RouteOverlay::require(layer.network(), direction)),
        directory_(layer.get<AssociationDirectory>(direction)),
        targets_(layer.get<Targets>(direction)),
        counters_(counters),
        distances_(overlay_.enclosing.size()),
        queue_(counters) {}

  void begin(const Query& query) {
    distances_.clear();
    queue_.clear();
    for (const NodeCost& at : query.seeds) reach(at.node, at.cost);
  }

  Cost frontier() {
    return queue_.top_key([&](const Entry& entry) { return entry.key > distances_[entry.node]; });
  }

  void advance() {
    const auto [cost, node] = queue_.pop();
    ++counters_.settled;
    report_at(targets_, {node, cost});
    for (uint32_t at = overlay_.first_branch[node]; at < overlay_.first_branch[node + 1];) {
      const RouteOverlay::Branch& branch = overlay_.branches[at];
      if (directory_.occupied[branch.rnet] != 0) {
        ++at;
        continue;
      }
      for (const NodeCost& hop :
           overlay_.hops.slice(branch.first_hop, overlay_.branches[at + 1].first_hop))
        reach(hop.node, cost + hop.cost);
      at = branch.after;
    }
  }

 private:
  struct Entry {
    Cost key;
    Node node;
  };

  void reach(Node node, Cost cost) {
    if (distances_.improve(node, cost)) queue_.push({cost, node});
  }

  const RouteOverlay& overlay_;
  const AssociationDirectory& directory_;
  const Targets& targets_;
  Counters& counters_;
  Distances distances_;
  Queue<Entry> queue_;
};

}  // namespace

std::unique_ptr<Search> make_road(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<Road>(layer, direction, counters);
}

}  // namespace roadknn
