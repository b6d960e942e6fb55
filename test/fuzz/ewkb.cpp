// libFuzzer target: any bytes either are refused, or read as a shape that makes a network.
// Flattening must be safe on any bytes too.
#include "core/geometry/ewkb.h"

#include <cstdlib>

#include "core/base/error.h"
#include "core/snapping/locator.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace roadknn;
  try {
    Shape shape;
    read_ewkb(std::as_bytes(std::span(data, size)), shape);
    if (shape.kind == Shape::Kind::other)
      read_ewkb(flatten_ewkb(std::as_bytes(std::span(data, size)), size % 2 == 0), shape);
    if (shape.kind != Shape::Kind::lines) return 0;

    for (const Frame::Kind kind :
         {Frame::Kind::planar, Frame::Kind::mercator, Frame::Kind::geographic})
      for (const bool has_ends : {true, false}) {
        EdgeRows rows;
        rows.layout = {.has_ends = has_ends, .has_geometry = true, .frame = {kind, shape.srid}};
        rows.add({EdgeId{1}, VertexId{1}, VertexId{2}, {1, 1}}, shape);
        rows.finish();
        const auto network = Network::build(rows);
        const std::optional<Snap> snap = Locator(*network).snap(shape.points[0]);
        if (!snap || !(snap->fraction >= 0 && snap->fraction <= 1)) std::abort();
        network->topology().point_at(snap->edge, snap->fraction);
      }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
