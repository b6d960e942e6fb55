// Single-wavefront heuristic search (Nutanong and Samet, 2013): A* with one queue, towards
// whichever unreported POI is nearest to each node. Only the candidates of the known region are
// measured. A POI outside it could cost as little as the region's radius, so no key is higher than
// that radius. Growing the region and retiring a POI can only raise keys, so an entry's key is
// recomputed lazily, when it comes to the top of the queue.
#include "core/nearest/algorithms.h"
#include "core/nearest/guided.h"
#include "core/nearest/swh_destination_lanes.h"

namespace roadknn {
namespace {

class Swh : public Guided<Swh, StraightGuide> {
 public:
  Swh(PoiLayer& layer, Direction direction, Counters& counters)
      : Guided(layer, direction, counters),
        packed_nodes_(layer.network().get<PackedNodes>(direction).of_node.data()),
        arcs_(layer.network().get<Graph>(direction).out.items.data()),
        destinations_(layer.network().get<StraightLine>(),
                      layer.network().get<PackedNodes>(direction)) {}

  void begin(const Query& query) {
    region_.start(query);
    grow_region(0);
    queue_.clear();
    push_seeds(query, [&](NodeCost at) { push(at, estimate(at, destinations_.bound(at.node))); });
  }

  Cost frontier() const { return queue_.top_key(); }

  void advance() {
    const Entry entry = queue_.pop();
    const NodeCost at{entry.node, entry.cost};
    if (is_stale(at)) return;
    if (region_.retire(entry.key) || region_.radius() <= entry.key) grow_region(entry.key);
    if (entry.version != version_)
      if (const Cost key = estimate(at, destinations_.bound(at.node)); key > entry.key)
        return push(at, key);
    arrive(at);
    relax_arcs(at);
  }

 private:
  struct Entry {
    Cost key, cost;
    Node node;
    uint32_t version;  // of the region that gave the key
  };

  // The paper's EstDist.
  Cost estimate(NodeCost at, Cost to_nearest) const {
    return std::min(at.cost + to_nearest, region_.key_beyond(at.cost));
  }

  // Keeps the radius 5% ahead of the search, so that few keys are capped by it and recomputed.
  [[gnu::noinline]] void grow_region(Cost level) {
    while (region_.radius() != unreachable &&
           (region_.radius() <= 1.05 * level || region_.live().size() < float_lanes))
      region_.admit();
    destinations_.clear();
    for (const Candidate candidate : region_.live())
      if (const Destination* destination = region_.destination(candidate))
        destinations_.add(*destination);
    ++version_;
  }

  // Most nodes have at most three arcs, so heads are bounded three at a time, even those whose cost
  // does not improve. That is quicker than a hard-to-predict branch before each bound.
  void relax_arcs(NodeCost at) {
    const std::span<const Arc> arcs = arcs_of(at.node);
    for (size_t first = 0; first < arcs.size(); first += 3) {
      std::array<NodeCost, 3> heads;
      unsigned improving = 0;
#pragma GCC unroll 3
      for (size_t i = 0; i < 3; ++i) {
        const Arc& arc = arcs[std::min(first + i, arcs.size() - 1)];
        heads[i] = {arc.head, at.cost + arc.cost};
        improving |= (unsigned{!is_stale(heads[i])} & unsigned{first + i < arcs.size()}) << i;
      }
      const std::array<Cost, 4> to_nearest = destinations_.bounds(heads);
      for (; improving != 0; improving &= improving - 1)
        if (const int i = std::countr_zero(improving); improve(heads[i]))
          push(heads[i], estimate(heads[i], to_nearest[i]));
    }
  }

  std::span<const Arc> arcs_of(Node node) const {
    return {arcs_ + packed_nodes_[node].first_arc, arcs_ + packed_nodes_[node + 1].first_arc};
  }

  void push(NodeCost at, Cost key) {
    prefetch_ends(arcs_of(at.node));
    prefetch_around(&packed_nodes_[at.node]);
    if (key != unreachable) queue_.push({key, at.cost, at.node, version_});
  }

  const PackedNode* packed_nodes_;
  const Arc* arcs_;
  DestinationLanes destinations_;
  uint32_t version_ = 0;
  Queue<Entry> queue_{counters_};
};

struct SwhOnAvx2 : Swh {
  using Swh::Swh;
  [[gnu::flatten]] ROADKNN_AVX2 std::optional<Hit> next(Cost bound) override {
    return Swh::next(bound);
  }
};

}  // namespace

std::unique_ptr<Search> make_swh(PoiLayer& layer, Direction direction, Counters& counters) {
  StraightLine::require(layer.network(), "swh");
  if (has_avx2()) return std::make_unique<SwhOnAvx2>(layer, direction, counters);
  return std::make_unique<Swh>(layer, direction, counters);
}

}  // namespace roadknn
