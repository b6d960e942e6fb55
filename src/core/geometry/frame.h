// What a network's coordinates mean on the ground.
#pragma once

#include <cstdint>

namespace roadknn {

struct Point {
  double x, y;
  bool operator==(const Point&) const = default;
};

// A point in a space where straight lines are metres: Earth-centred, or flat with z = 0.
struct Point3 {
  double x, y, z;
};

struct Frame {
  enum class Kind : int32_t {
    unknown,     // no SRID: units are taken as they come
    planar,      // a projection whose scale is close to one
    geographic,  // longitude and latitude
    mercator,    // Web Mercator, whose units shrink on the ground away from the equator
  };

  Kind kind = Kind::unknown;
  int32_t srid = 0;
  double metres_per_unit = 1;
  double degrees_per_unit = 1;  // of a geographic frame: 0.9 for grads

  // Whether the point can exist: finite, and not beyond a pole.
  bool contains(Point point) const;

  // After how many units x repeats; 0 if it does not.
  double period() const;

  // `point`, moved by whole turns of the Earth to lie nearest to `anchor`.
  Point unwrap(Point point, Point anchor) const;

  // Ground metres for one unit of x and one of y, close to `point`.
  Point scale_at(Point point) const;

  Point3 spot(Point point) const;
  double metres(Point a, Point b) const;

  // A height is in a projection's own unit, and otherwise in metres.
  double metres_per_height() const { return kind == Kind::planar ? metres_per_unit : 1; }

  // The same as metres(), for a line that climbs by `rise`.
  double metres(Point a, Point b, double rise) const;
};

// The spot of a segment that is nearest to a point: how far along it lies, from 0 to 1, and how far
// from the point. `scale` is Frame::scale_at() there.
struct Foot {
  double t, metres;
};
Foot foot_on_segment(Point point, Point from, Point to, Point scale);

}  // namespace roadknn
