// SWH steered by landmarks (Nutanong and Samet, 2013, section V). A landmark bound is dear, so an
// entry remembers its nearest candidate and the key of the runner-up, and is measured against that
// one alone for as long as it stays ahead.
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
    set_out(query, [&](NodeCost at) { estimate(at); });
  }

  Cost frontier() const { return queue_.top_key(); }

  [[gnu::flatten]] void advance() {
    const Entry entry = queue_.pop();
    const NodeCost at{entry.node, entry.cost};
    if (is_stale(at)) return;
    region_.retire(entry.key);
    if (region_.is_retired(entry.candidate)) return estimate(at);

    // No key falls along a path, so the same candidate is the nearest until it passes its rival.
    settle(at, [&](NodeCost next) {
      const Cost key = region_.key(next, entry.candidate, entry.rival);
      if (key < entry.rival)
        push(next, {key, entry.rival, entry.candidate});
      else
        estimate(next);
    });
  }

 private:
  using Aim = KnownRegion<LandmarkGuide>::Aim;

  struct Entry {
    Cost key, cost, rival;
    Node node;
    Candidate candidate;
  };

  // The paper's EstDist. A POI outside the region has a key of at least the radius from anywhere.
  [[gnu::noinline, gnu::flatten]] void estimate(NodeCost at) {
    Aim aim = region_.aim(at);
    while (aim.key > region_.radius()) region_.consider(aim, at, region_.admit());
    aim.rival = std::min(aim.rival, region_.radius());
    if (aim.key != unreachable) push(at, aim);
  }

  void push(NodeCost at, const Aim& aim) {
    queue_.push({aim.key, at.cost, aim.rival, at.node, aim.candidate});
  }

  Queue<Entry> queue_{counters_};
};

}  // namespace

std::unique_ptr<Search> make_swh_landmarks(PoiLayer& layer, Direction direction,
                                           Counters& counters) {
  return std::make_unique<SwhLandmarks>(layer, direction, counters);
}

}  // namespace roadknn
