// Distance Browsing with its candidates in straight-line order, which Abeywickrama, Cheema and
// Taniar (2016) call DB-ENN. They found that quicker than the original's object hierarchy.
#include "core/nearest/algorithms.h"
#include "core/nearest/distance_browsing.h"
#include "core/search/poi_tree.h"

namespace roadknn {
namespace {

class StraightLineCandidates : public PoiStream {
 public:
  StraightLineCandidates(PoiLayer& layer, Direction direction, Counters&)
      : PoiStream(layer, direction) {}

  void start(const Query& query) {
    origin_ = query.seeds;
    PoiStream::start(query);
  }

  template <class Visit>
  void take(Visit visit) {
    const Poi poi = PoiStream::take();
    for (const Seed& from : origin_)
      for (const Seed& to : targets_.of_poi[poi]) visit(from, to, poi);
  }

 private:
  std::span<const Seed> origin_;
};

}  // namespace

std::unique_ptr<Search> make_disbrw(PoiLayer& layer, Direction direction, Counters& counters) {
  StraightLine::require(layer.network(), "disbrw");
  return std::make_unique<DistanceBrowsing<StraightLineCandidates>>(layer, direction, counters);
}

}  // namespace roadknn
