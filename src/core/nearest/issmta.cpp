// Incremental single-source multi-target A* (Htoo, Ohsawa, Sonehara and Sakauchi, 2013). There is
// one queue, in which a node's key is its least A* key over all candidates. Every key is recomputed
// whenever the candidates change. The next POI becomes a candidate before the search passes its
// lower bound, so no POI is reported ahead of a nearer one.
#include "core/nearest/algorithms.h"
#include "core/nearest/guided.h"

namespace roadknn {
namespace {

class Issmta : public Guided<Issmta, StraightGuide> {
 public:
  using Guided::Guided;

  void begin(const Query& query) {
    region_.start(query);
    while (region_.live().size() < query.expected && region_.radius() != unreachable)
      region_.admit();
    queue_.clear();
    push_seeds(query, [&](NodeCost at) { queue_.push(keyed(at)); });
  }

  Cost frontier() const {
    return queue_.empty() ? unreachable : std::min(queue_.top_key(), region_.radius());
  }

  void advance() {
    if (region_.radius() <= queue_.top_key()) {
      const Candidate added = region_.admit();
      renew([&](Entry& entry) {
        if (const Cost key = region_.key(entry.at(), added); key < entry.key)
          entry = {key, entry.cost, entry.node, added};
      });
    } else if (region_.retire(queue_.top_key())) {
      renew([&](Entry& entry) {
        if (entry.candidate != none && region_.is_retired(entry.candidate))
          entry = keyed(entry.at());
      });
    } else if (const NodeCost at = queue_.pop().at(); !is_stale(at)) {
      settle(at, [&](NodeCost next) { queue_.push(keyed(next)); });
    }
  }

 private:
  struct Entry {
    Cost key, cost;
    Node node;
    Candidate candidate;

    NodeCost at() const { return {node, cost}; }
  };

  Entry keyed(NodeCost at) const {
    const auto best = region_.estimate(at);
    return {best.key, at.cost, at.node, best.candidate};
  }

  template <class Update>
  void renew(Update update) {
    queue_.rekey([&](Entry& entry) {
      update(entry);
      return !is_stale(entry.at());
    });
  }

  Queue<Entry> queue_{counters_};
};

}  // namespace

std::unique_ptr<Search> make_issmta(PoiLayer& layer, Direction direction, Counters& counters) {
  StraightLine::require(layer.network(), "issmta");
  return std::make_unique<Issmta>(layer, direction, counters);
}

}  // namespace roadknn
