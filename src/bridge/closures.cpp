// roadknn_avoiding.
#include "bridge/closures.h"

#include "bridge/objects.h"
#include "core/closures/closures.h"

using namespace roadknn;
using namespace roadknn::bridge;

struct RkRowSet : RkObject {
  explicit RkRowSet(std::shared_ptr<Network> of) : network(std::move(of)) {}

  std::shared_ptr<Network> network;
  std::vector<Row> rows;
  std::vector<ContentHash> shapes;
};

struct RkClosures : RkObject, Closures {};

namespace {

class LinesCursor : public RkCursor {
 public:
  LinesCursor(std::shared_ptr<Network> network, Point low, Point high)
      : network_(std::move(network)), edges_(edges_in_box(*network_, low, high)) {}

  bool next(RowWriter row) override {
    if (edges_.empty()) return false;
    const Topology& topology = network_->topology();
    std::span<const Point> line = topology.lines[edges_.back()];
    // A line without length is invalid to GEOS, which may say that it intersects nothing.
    if (std::ranges::all_of(line, [&](Point point) { return point == line.front(); }))
      line = line.first(1);
    geometry_ = write_ewkb(line, topology.layout.frame.srid);
    row << topology.piece(edges_.back()).row << geometry_;
    edges_.pop_back();
    return true;
  }

 private:
  std::shared_ptr<Network> network_;
  std::vector<Edge> edges_;
  std::vector<std::byte> geometry_;
};

Closures& closures_in(RkClosures** slot) {
  if (*slot == nullptr) *slot = new RkClosures;
  return **slot;
}

}  // namespace

bool rk_row_set_new(const RkNetwork* network, RkRowSet** out) noexcept {
  return make<RkRowSet>(out, network->network);
}

bool rk_row_set_add_id(RkRowSet* rows, int64_t id) noexcept {
  const Row row = rows->network->topology().row_ids.find(EdgeId{id});
  return row == none || rk_row_set_add_row(rows, row);
}

bool rk_row_set_add_row(RkRowSet* rows, int64_t row) noexcept {
  return guard([&] { rows->rows.push_back(static_cast<Row>(row)); });
}

bool rk_row_set_shapes(RkRowSet* rows, const uint64_t** shapes, size_t* count) noexcept {
  return guard([&] {
    rows->shapes.clear();
    for (const Row row : rows->rows)
      rows->shapes.push_back(rows->network->topology().row_shapes[row]);
    *shapes = rows->shapes.data();
    *count = rows->shapes.size();
  });
}

bool rk_lines_in_box_open(RkNetwork* network, RkPoint low, RkPoint high, RkCursor** out) noexcept {
  return make<LinesCursor>(out, network->network, Point{low.x, low.y}, Point{high.x, high.y});
}

bool rk_network_without(RkClosures** closures, const RkRowSet* rows, RkNetwork** out) noexcept {
  return guard([&] {
    replace(out, new RkNetwork(closures_in(closures).network_without(rows->network, rows->rows)));
  });
}

bool rk_index_pois_without(RkClosures** closures, const RkNetwork* network, const RkPoiIndex* open,
                           RkPoiIndex** out) noexcept {
  return guard([&] {
    replace(out,
            new RkPoiIndex(closures_in(closures).poi_index_on(network->network, open->poi_index)));
  });
}

bool rk_junctions_depend_on_rows(const RkNetwork* network) noexcept {
  const EdgeLayout& layout = network->network->topology().layout;
  const bool turning_may_pay =
      !network->network->is_identity() && layout.u_turn_cost != unreachable;
  return !layout.has_ends &&
         (layout.driving_side != Side::either || layout.tolerance > 0 || turning_may_pay);
}

bool rk_network_with_turns_of(const RkNetwork* edges, const RkNetwork* other,
                              RkNetwork** out) noexcept {
  return guard([&] {
    const std::shared_ptr<TurnTable>& turns = other->network->turn_table();
    replace(out,
            new RkNetwork(turns ? Network::with_turns(*edges->network, turns) : edges->network));
  });
}
