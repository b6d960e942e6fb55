// Distance Browsing as Samet, Sankaranarayanan and Alborzi (2008) have it. Candidates come from a
// quadtree of the POIs, nearest region first. A region's lower bound is its straight-line distance,
// times the least cost per metre of the origin's SILC blocks that overlap it.
#include "core/indexes/object_hierarchy.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/distance_browsing.h"

namespace roadknn {
namespace {

class QuadtreeCandidates {
 public:
  QuadtreeCandidates(PoiLayer& layer, Direction direction, Counters& counters)
      : spots_(layer.network().get<StraightLine>().spots),
        silc_(layer.network().get<Silc>(direction)),
        objects_(layer.get<ObjectHierarchy>(direction)),
        queue_(counters) {}

  void start(const Query& query) {
    wanted_ = query.wanted;
    queue_.clear();
    if (objects_.regions.empty()) return;
    for (const Seed& from : query.seeds) push(from, 0);
  }

  Cost frontier() const { return queue_.top_key(); }

  template <class Visit>
  void take(Visit visit) {
    const auto [key, from, index] = queue_.pop();
    const ObjectHierarchy::Region& region = objects_.regions[index];
    for (uint32_t child = region.first_child; child < region.end_child; ++child) push(from, child);
    if (region.first_child != region.end_child) return;
    for (const auto& [node, poi, cost] : entrances_of(region))
      if ((*wanted_)(poi)) visit(from, Seed{node, cost}, poi);
  }

 private:
  struct Entry {
    Cost key;
    Seed from;
    uint32_t region;
  };

  std::span<const Targets::Entrance> entrances_of(const ObjectHierarchy::Region& region) const {
    return objects_.entrances.slice(region.first_entrance, region.end_entrance);
  }

  void push(const Seed& from, uint32_t index) {
    const ObjectHierarchy::Region& region = objects_.regions[index];
    const Cost rate = silc_.least_rate(from.node, entrances_of(region).front().node,
                                       entrances_of(region).back().node);
    if (rate == unreachable) return;
    const Point3& spot = spots_[from.node];
    const double metres = std::sqrt(squared_metres(spot, region.box.nearest_to(spot)));
    queue_.push({from.cost + rate * metres + region.box.cost, from, index});
  }

  const Array<Point3>& spots_;
  const Silc& silc_;
  const ObjectHierarchy& objects_;
  const PoiFilter* wanted_ = nullptr;
  Queue<Entry> queue_;
};

}  // namespace

std::unique_ptr<Search> make_disbrw_objects(PoiLayer& layer, Direction direction,
                                            Counters& counters) {
  StraightLine::require(layer.network(), "disbrw_objects");
  return std::make_unique<DistanceBrowsing<QuadtreeCandidates>>(layer, direction, counters);
}

}  // namespace roadknn
