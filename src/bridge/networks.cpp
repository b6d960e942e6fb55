#include "bridge/closures.h"
#include "bridge/objects.h"
#include "core/graph/incidence.h"
#include "core/hierarchy/metric.h"
#include "core/selection/knn_selector.h"

using namespace roadknn;
using namespace roadknn::bridge;

struct RkEdgeRows : RkObject {
  EdgeRows rows;
  std::vector<ContentHash> left_out;  // ascending
};

namespace {

static_assert(static_cast<int>(Shape::Kind::other) == RK_OTHER_SHAPE);
static_assert(static_cast<int>(Frame::Kind::mercator) == RK_MERCATOR);
static_assert(static_cast<int>(Side::right) == RK_RIGHT);
static_assert(sizeof(Point) == sizeof(RkPoint));

Shape last_shape;

void hand_over(std::shared_ptr<Network> network, RkNetwork** out) {
  replace(out, network ? new RkNetwork(std::move(network)) : nullptr);
}

RkShape describe_last_shape() {
  return {static_cast<RkShapeKind>(last_shape.kind),
          last_shape.srid,
          reinterpret_cast<const RkPoint*>(last_shape.points.data()),
          last_shape.points.size(),
          last_shape.heights.empty() ? nullptr : last_shape.heights.data(),
          last_shape.line_ends.data(),
          last_shape.line_ends.size()};
}

Frame frame_of(const RkEdgeLayout& layout) {
  return {static_cast<Frame::Kind>(layout.frame), layout.srid, layout.metres_per_unit,
          layout.degrees_per_unit};
}

}  // namespace

bool rk_read_shape(const void* ewkb, size_t size, RkShape* shape) noexcept {
  return guard([&] {
    read_ewkb({static_cast<const std::byte*>(ewkb), size}, last_shape);
    *shape = describe_last_shape();
  });
}

bool rk_read_outline(const void* ewkb, size_t size, RkShape* shape) noexcept {
  return guard([&] {
    read_outline({static_cast<const std::byte*>(ewkb), size}, last_shape);
    *shape = describe_last_shape();
  });
}

double rk_metres(const RkEdgeLayout* layout, RkPoint a, RkPoint b) noexcept {
  return frame_of(*layout).metres({a.x, a.y}, {b.x, b.y});
}

bool rk_flatten_ewkb(const void* ewkb, size_t size, bool is_geography, const void** flat,
                     size_t* flat_size) noexcept {
  static std::vector<std::byte> bytes;
  return guard([&] {
    bytes = flatten_ewkb({static_cast<const std::byte*>(ewkb), size}, is_geography);
    *flat = bytes.data();
    *flat_size = bytes.size();
  });
}

bool rk_edges_new(bool uses_heights, RkEdgeRows** rows) noexcept {
  if (!make<RkEdgeRows>(rows)) return false;
  (*rows)->rows.layout.uses_heights = uses_heights;
  return true;
}

bool rk_edges_leave_out(RkEdgeRows* rows, const uint64_t* shapes, size_t count) noexcept {
  return guard([&] {
    rows->left_out.assign(shapes, shapes + count);
    std::ranges::sort(rows->left_out);
  });
}

bool rk_edges_add(RkEdgeRows* rows, const RkEdge* edge) noexcept {
  return guard([&] {
    const Shape no_line;
    const Shape& line = edge->has_line ? last_shape : no_line;
    const EdgeRow row{EdgeId{edge->id},       VertexId{edge->source},
                      VertexId{edge->target}, {edge->forward, edge->backward},
                      edge->snappable,        edge->local_only,
                      edge->source_level,     edge->target_level};
    if (!rows->left_out.empty()) {
      EdgeRows alone;
      alone.layout = rows->rows.layout;
      alone.add(row, line);
      if (std::ranges::binary_search(rows->left_out, alone.rows().front().shape)) return;
    }
    rows->rows.add(row, line);
  });
}

bool rk_edges_finish(RkEdgeRows* rows, const RkEdgeLayout* layout) noexcept {
  return guard([&] {
    rows->rows.layout = {layout->has_ids,      layout->has_ends,
                         layout->has_geometry, layout->cost_per_metre,
                         layout->island_size,  layout->max_snap_distance,
                         frame_of(*layout),    layout->u_turn_cost,
                         layout->offroad_cost, static_cast<Side>(layout->driving_side),
                         layout->has_levels,   layout->tolerance,
                         layout->uses_heights};
    const BuildStatus phase("sorting", "edges");
    rows->rows.finish();
  });
}

bool rk_network_build(const RkEdgeRows* rows, RkOwner owner, RkNetwork** out) noexcept {
  return guard([&] { hand_over(Network::build(rows->rows, to_core(owner)), out); });
}

bool rk_network_attach(RkHashes hashes, RkOwner owner, RkNetwork** out) noexcept {
  return guard([&] {
    hand_over(Network::attach({hashes.first, hashes.second}, to_core(owner)), out);
  });
}

bool rk_network_patch(const RkNetwork* old, const int64_t* ids, size_t count,
                      const RkEdgeRows* rows, RkOwner owner, RkNetwork** out) noexcept {
  return guard([&] {
    // A row's hash does not cover its SRID, which is the same for all rows that have one.
    const int32_t srid = rows->rows.layout.frame.srid;
    const Topology& topology = old->network->topology();
    const bool same_frame = srid == topology.layout.frame.srid || rows->rows.point_count() == 0;
    hand_over(same_frame ? Network::patch(old->network, to_ids<EdgeId>(ids, count), rows->rows,
                                          to_core(owner))
                         : nullptr,
              out);
  });
}

bool rk_network_share(const RkNetwork* network, RkNetwork** out) noexcept {
  return guard([&] {
    network->network->touch();
    hand_over(network->network, out);
  });
}

RkHashes rk_network_hashes(const RkNetwork* network) noexcept {
  const auto [topology, costs] = network->network->hashes();
  return {topology, costs};
}

RkNetworkInfo rk_network_info(const RkNetwork* network) noexcept {
  const Topology& topology = network->network->topology();
  const EdgeLayout& layout = topology.layout;
  return {
      {layout.has_ids, layout.has_ends, layout.has_geometry, layout.cost_per_metre,
       layout.island_size, layout.max_snap_distance, static_cast<RkFrameKind>(layout.frame.kind),
       layout.frame.srid, layout.frame.metres_per_unit, layout.frame.degrees_per_unit,
       layout.u_turn_cost, layout.offroad_cost, static_cast<RkSide>(layout.driving_side),
       layout.has_levels, layout.uses_heights, layout.tolerance},
      topology.row_count(),
      topology.vertex_count(),
      topology.is_edited};
}

bool rk_network_largest_component(RkNetwork* network, uint64_t* vertices) noexcept {
  return guard([&] { *vertices = network->network->get<Snappable>().largest_component; });
}

bool rk_locate(RkNetwork* network, const RkPlace* place, RkPosition* position,
               bool* found) noexcept {
  return guard([&] {
    const std::optional<Position> at = network->locator.locate(to_core(*place));
    *found = at.has_value();
    if (at)
      *position = {at->vertex, at->edge, at->fraction, at->access_cost,
                   static_cast<uint8_t>(at->heading)};
  });
}

bool rk_entrances_along(RkNetwork* network, const RkPlace* segment, const RkPoint** points,
                        size_t* count) noexcept {
  static std::vector<Point> along;
  return guard([&] {
    along = network->locator.entrances_along(to_core(*segment));
    *points = reinterpret_cast<const RkPoint*>(along.data());
    *count = along.size();
  });
}

bool rk_warm(RkNetwork* handle, RkPoiIndex* poi_index) noexcept {
  return guard([&] {
    Network& network = *handle->network;
    if (network.topology().layout.has_geometry) {
      network.get_unedited<SegmentTree>();
      network.get<Snappable>();
    }
    if (network.is_identity()) network.get<Incidence>();  // for the first answer after a change
    if (network.get<Hierarchy>().usable) network.get<Metric>();
    if (poi_index == nullptr) return;
    for (const Direction direction : {Direction::outbound, Direction::inbound})
      KnnSelector::warm(*poi_index->poi_index->layer(), direction);
  });
}

bool rk_fresh_order(RkNetwork* network, const void** bytes, size_t* size) noexcept {
  return guard([&] {
    const Hierarchy& hierarchy = network->network->get<Hierarchy>();
    const BuildStatus phase("saving", "order");
    if (hierarchy.usable && !hierarchy.adapted)
      network->order = hierarchy.saved_order(*network->network);
    *bytes = network->order.data();
    *size = network->order.size() * sizeof(int64_t);
  });
}
