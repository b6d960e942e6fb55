// network_isochrones. The streets within a limit are drawn on a grid and widened. Small holes that
// have no street of their own are filled, and what results is outlined. Each of those steps gives
// more for more, and the grid depends on the origin alone. So an origin's areas are nested, and
// each is the same whatever other limits are asked for.
#pragma once

#include "core/isochrones/cell_grid.h"
#include "core/isochrones/outline.h"
#include "core/isochrones/reach.h"

namespace roadknn {

class Isochrones {
 public:
  // The side of the largest square block, in metres between the streets around it.
  static constexpr double largest_block = 350;

  // `width` is in metres. The network must outlive this.
  Isochrones(Network& network, Direction direction, double width);

  void start(std::span<const Position> entrances);

  // The limits for one origin must come in ascending order.
  void extend_to(Cost limit);

  // The two geometries for that limit, as StoredMulti writes them: the room that each needs, and
  // the writing, which returns the bytes that it took.
  size_t room_for_area() const;
  size_t room_for_streets() const { return room_for_streets_; }
  size_t write_area(std::byte* to) const;
  size_t write_streets(std::byte* to) const;

  const Counters& counters() const { return reach_.counters(); }

 private:
  CellRuns draw_streets();
  CellRuns fill_blocks(CellRuns runs) const;
  EdgeLine line_of(Edge edge) const { return {topology_, edge, grid_->anchor()}; }

  const Network& network_;
  const Topology& topology_;
  double width_;
  const StreetIndex& index_;
  Reach reach_;
  std::optional<CellGrid> grid_;
  Outline outline_;
  size_t room_for_streets_ = 0;
};

}  // namespace roadknn
