// From a place as the user names it to a position on the network.
#pragma once

#include <optional>

#include "core/graph/seeds.h"
#include "core/snapping/segment_tree.h"
#include "core/snapping/snappable.h"

namespace roadknn {

struct Place {
  enum class Kind : uint8_t { nowhere, vertex, edge, point };

  Kind kind = Kind::nowhere;  // a NULL or an empty geometry
  int64_t id = 0;
  Point point{};  // on an edge, x is the fraction
  Cost delay = 0;
  Side side = Side::either;  // on an edge, looking from the row's source to its target
  bool has_height = false;
  float height = 0;  // of a point
  // If not zero, the place is a segment of an outline, and ends this far from `point`.
  float dx = 0, dy = 0;

  static Place at(VertexId id) { return {Kind::vertex, static_cast<int64_t>(id)}; }
  static Place at(Point point) { return {Kind::point, 0, point}; }
  static Place on(EdgeId id, double fraction) {
    return {Kind::edge, static_cast<int64_t>(id), {fraction, 0}};
  }

  bool is_segment() const { return dx != 0 || dy != 0; }
  bool operator==(const Place&) const = default;
};

struct Snap {
  Edge edge;
  double fraction;
  uint32_t segment;  // where it starts in Topology::lines.items
};

class Locator {
 public:
  explicit Locator(Network& network) : network_(network), topology_(network.topology()) {}

  // Nothing for an unknown vertex or edge, or a point that is off the network.
  // A segment counts as its first point.
  std::optional<Position> locate(const Place& place);

  // Appends the positions of a place: at most one, unless it is a segment.
  void locate_all(const Place& place, std::vector<Position>& positions);

  // The points at which a segment is entered: where streets cross it, and at short steps along it.
  std::vector<Point> entrances_along(const Place& segment);

  // The nearest spot, in metres on the ground, that is no farther than `reach`. Islands are
  // passed over, unless that takes the point much further.
  std::optional<Snap> snap(Point point, double reach);
  std::optional<Snap> snap(Point point) { return snap(point, topology_.layout.max_snap_distance); }

  // The same for a point that may have a height.
  std::optional<Snap> snap(const Place& place);

  // The nearest spot, be it on an island.
  std::optional<Snap> snap_anywhere(Point point, double reach);

 private:
  void fetch_parts();
  std::optional<Snap> nearest(Point point, double reach, const Array<flags::Word>& eligible,
                              double& squared_metres);
  Snap on_own_floor(const Place& place, const Snap& nearest);
  std::optional<Position> find(const Place& place);
  std::optional<Position> near(const Place& place);
  std::optional<Position> on_row(EdgeId id, double fraction, Side side) const;
  Position beside(Edge edge, double fraction, Side side) const;
  Side side_of(Point point, const Snap& snap) const;

  Network& network_;
  const Topology& topology_;
  std::optional<Segments> segments_;  // both are fetched for the first point
  const Snappable* snappable_ = nullptr;
};

}  // namespace roadknn
