// Single-wavefront heuristic search (Nutanong and Samet, 2013): A* with one queue, towards
// whichever unreported POI is nearest. An estimate is reliable once no POI outside the known region
// could beat it; until then its entry waits at the region's radius. Growing the region and retiring
// a POI only raise estimates, so an entry is refreshed when it comes to the top.
#include "core/nearest/algorithms.h"
#include "core/search/guided.h"

namespace roadknn {
namespace {

template <class Guide>
class Swh : public Guided<Swh<Guide>, Guide> {
  using Base = Guided<Swh, Guide>;
  using Base::region_;

 public:
  using Base::Base;

  void begin(const Query& query) {
    region_.start(query);
    grow_region(0);
    queue_.clear();
    this->set_out(query, [&](End end) { push(end, region_.least_key(end)); });
  }

  Cost frontier() const { return queue_.top_key(); }

  void advance() {
    const Entry entry = queue_.pop();
    const End at{entry.vertex, entry.cost};
    if (this->is_stale(at)) return;
    if (region_.retire(entry.key) || region_.radius() <= entry.key) grow_region(entry.key);
    if (entry.version != version_)
      if (const Cost key = region_.least_key(at); key > entry.key) return push(at, key);
    if constexpr (std::is_same_v<Guide, LaneGuide>)
      settle_by_threes(at);
    else
      this->settle(at, [&](End next) { push(next, region_.least_key(next)); });
  }

 private:
  struct Entry {
    Cost key, cost;
    Vertex vertex;
    uint32_t version;  // of the region that gave the key
  };

  // Most vertices have three arcs at most. Measuring all three, wanted or not, is quicker than
  // branching on each, and the keys are ready when the one branch that is left was guessed wrong.
  void settle_by_threes(End at) {
    this->arrive(at);
    const std::span<const Arc> arcs = region_.guide().arcs(at.vertex);
    for (size_t first = 0; first < arcs.size(); first += 3) {
      std::array<End, 3> ends;
      unsigned hopeful = 0;
#pragma GCC unroll 3
      for (size_t i = 0; i < 3; ++i) {
        const Arc& arc = arcs[std::min(first + i, arcs.size() - 1)];
        ends[i] = {arc.head, at.cost + arc.cost};
        hopeful |= (unsigned{!this->is_stale(ends[i])} & unsigned{first + i < arcs.size()}) << i;
      }
      const auto bounds = region_.guide().goals.bounds(ends);
      for (; hopeful != 0; hopeful &= hopeful - 1)
        if (const int i = std::countr_zero(hopeful); this->improve(ends[i]))
          push(ends[i], region_.least_key(ends[i], bounds[i]));
    }
  }

  // The region keeps a little ahead of the search, so that few entries wait at its edge.
  [[gnu::noinline]] void grow_region(Cost level) {
    while (region_.radius() != unreachable &&
           (region_.radius() <= 1.05 * level || region_.live().size() < float_lanes))
      region_.admit();
    region_.gather_goals();
    ++version_;
  }

  void push(End at, Cost key) {
    if (key != unreachable) queue_.push({key, at.cost, at.vertex, version_});
  }

  uint32_t version_ = 0;
  Queue<Entry> queue_{this->counters_};
};

struct SwhOnAvx2 : Swh<LaneGuide> {
  using Swh::Swh;
  [[gnu::flatten]] ROADKNN_AVX2 std::optional<Hit> next(Cost bound) override {
    return Swh::next(bound);
  }
};

}  // namespace

std::unique_ptr<Search> make_swh(Scene& scene, Direction direction, Counters& counters) {
  StraightLine::require(scene.network(), "swh");
  if (has_avx2()) return std::make_unique<SwhOnAvx2>(scene, direction, counters);
  return std::make_unique<Swh<LaneGuide>>(scene, direction, counters);
}

std::unique_ptr<Search> make_swh_landmarks(Scene& scene, Direction direction, Counters& counters) {
  return std::make_unique<Swh<LandmarkGuide>>(scene, direction, counters);
}

}  // namespace roadknn
