// network_isochrones. The streets within a limit are drawn on a grid and widened. Small holes that
// have no street of their own are filled, and what results is outlined. Each of those steps gives
// more for more, and the grid depends on the origin alone. So an origin's areas are nested, and
// each is the same whatever other limits are asked for.
#pragma once

#include "core/isochrones/cell_grid.h"
#include "core/isochrones/multi_ewkb.h"
#include "core/isochrones/reach.h"

namespace roadknn {

class Isochrones {
 public:
  // In square metres: what is left of a block of 350 by 350 m, at the default width.
  static constexpr double largest_block = 250 * 250;

  // `width` is in metres. The network must outlive this.
  Isochrones(Network& network, Direction direction, double width);

  void start(std::span<const Position> entrances);

  // As EWKB, and good until the next call.
  struct Band {
    std::span<const std::byte> area, streets;
  };

  // The limits for one origin must come in ascending order.
  Band within(Cost limit);

  const Counters& counters() const { return reach_.counters(); }

 private:
  TiledBitmap draw_streets();
  CellRuns fill_blocks(const CellRuns& runs) const;

  const Network& network_;
  const Topology& topology_;
  double width_;
  const StreetIndex& index_;
  Reach reach_;
  std::optional<CellGrid> grid_;
  std::vector<Point> line_;
  MultiEwkb area_, streets_;
};

}  // namespace roadknn
