// roadknn_snap.
#include "bridge/objects.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

struct SnapCursor : RkCursor {
  SnapCursor(const Topology& topology, Point point, Snap snap)
      : edge_id(id_of(topology, snap.edge)),
        fraction(fraction_of(topology, snap.edge, snap.fraction)) {
    const Point spot = topology.point_at(snap.edge, snap.fraction);
    distance = topology.layout.frame.metres(point, spot);
    geometry = write_ewkb({&spot, 1}, topology.layout.frame.srid);
  }

  bool next(RowWriter row) override {
    if (done) return false;
    row << edge_id << fraction << distance << geometry;
    return done = true;
  }

  std::optional<EdgeId> edge_id;
  double fraction, distance;
  std::vector<std::byte> geometry;
  bool done = false;
};

}  // namespace

bool rk_snap_open(RkNetwork* network, const RkPlace* place, bool* found, RkCursor** out) noexcept {
  return guard([&] {
    const std::optional<Snap> snap = network->locator.snap(to_core(*place));
    *found = snap.has_value();
    if (snap)
      replace(out, new SnapCursor(network->network->topology(), to_core(*place).point, *snap));
  });
}
