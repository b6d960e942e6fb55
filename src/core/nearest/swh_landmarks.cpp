// SWH steered by landmarks (Nutanong and Samet, 2013, section V). A landmark bound is slow to
// compute, so an entry remembers its nearest candidate and the key of the runner-up. The node's
// successors are bounded against that one candidate for as long as it beats the runner-up.
#include "core/nearest/algorithms.h"
#include "core/nearest/guided.h"

namespace roadknn {
namespace {

class SwhLandmarks : public Guided<SwhLandmarks, LandmarkGuide> {
 public:
  using Guided::Guided;

  void begin(const Query& query) {
    region_.start(query);
    queue_.clear();
    push_seeds(query, [&](NodeCost at) { estimate(at); });
  }

  Cost frontier() const { return queue_.top_key(); }

  [[gnu::flatten]] void advance() {
    const Entry entry = queue_.pop();
    const NodeCost at{entry.node, entry.cost};
    if (is_stale(at)) return;
    region_.retire(entry.key);
    if (region_.is_retired(entry.candidate)) return estimate(at);

    // Keys never fall along a path, so a candidate below the runner-up's old key is still nearest.
    settle(at, [&](NodeCost next) {
      const Cost key = region_.key(next, entry.candidate, entry.runner_up);
      if (key < entry.runner_up)
        push(next, {key, entry.runner_up, entry.candidate});
      else
        estimate(next);
    });
  }

 private:
  using Estimate = KnownRegion<LandmarkGuide>::Estimate;

  struct Entry {
    Cost key, cost, runner_up;
    Node node;
    Candidate candidate;
  };

  // The paper's EstDist. A POI outside the region has a key of at least the radius from anywhere.
  [[gnu::noinline, gnu::flatten]] void estimate(NodeCost at) {
    Estimate best = region_.estimate(at);
    while (best.key > region_.radius()) region_.consider(best, at, region_.admit());
    best.runner_up = std::min(best.runner_up, region_.radius());
    if (best.key != unreachable) push(at, best);
  }

  void push(NodeCost at, const Estimate& best) {
    queue_.push({best.key, at.cost, best.runner_up, at.node, best.candidate});
  }

  Queue<Entry> queue_{counters_};
};

}  // namespace

std::unique_ptr<Search> make_swh_landmarks(PoiLayer& layer, Direction direction,
                                           Counters& counters) {
  return std::make_unique<SwhLandmarks>(layer, direction, counters);
}

}  // namespace roadknn
