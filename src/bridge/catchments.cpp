// knn_catchments.
#include "core/catchments/catchments.h"

#include "bridge/objects.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

PoiFilter filter_of(const RkQuery& query, const PoiRows& pois) {
  const auto among = among_of(query);
  return among ? PoiFilter::only(pois, *among) : PoiFilter();
}

struct CatchmentCursor : RkCursor {
  explicit CatchmentCursor(const RkQuery& query)
      : layer(query.pois->poi_index->layer()),
        catchments(*layer, direction_of(query), filter_of(query, layer->pois()), query.max_cost) {}

  bool next(RowWriter row) override {
    std::optional<Stretch> stretch = catchments.next();
    if (!stretch) return false;
    const Topology& topology = layer->network().topology();
    const Edge edge = stretch->legs.front().edge;
    geometry.reset();
    if (topology.layout.has_geometry && !topology.lines[edge].empty())
      geometry =
          write_ewkb(Route(std::move(stretch->legs)).line(topology), topology.layout.frame.srid);
    row << layer->pois().ids[stretch->poi] << id_of(topology, edge) << stretch->from << stretch->to
        << geometry;
    return true;
  }

  std::shared_ptr<PoiLayer> layer;
  Catchments catchments;
  std::optional<std::vector<std::byte>> geometry;
};

}  // namespace

bool rk_catchments_open(const RkQuery* query, RkCursor** out) noexcept {
  return make<CatchmentCursor>(out, *query);
}
