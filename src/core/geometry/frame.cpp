#include "core/geometry/frame.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace roadknn {
namespace {

// WGS 84. Other ellipsoids in use differ from it by parts in a hundred thousand.
constexpr double semi_major = 6378137.0;
constexpr double flattening = 1 / 298.257223563;
constexpr double eccentricity2 = flattening * (2 - flattening);
constexpr double mean_radius = 6371008.8;
constexpr double degree = std::numbers::pi / 180;

struct Latitude {
  double sine, cosine;
};

bool is_curved(const Frame& frame) {
  return frame.kind == Frame::Kind::geographic || frame.kind == Frame::Kind::mercator;
}

double radians_per_unit(const Frame& frame) {
  return frame.kind == Frame::Kind::geographic ? frame.degrees_per_unit * degree
                                               : frame.metres_per_unit / semi_major;
}

Latitude latitude(const Frame& frame, double y) {
  const double angle = y * radians_per_unit(frame);
  if (frame.kind == Frame::Kind::mercator) return {std::tanh(angle), 1 / std::cosh(angle)};
  return {std::sin(angle), std::cos(angle)};
}

}  // namespace

bool Frame::contains(Point point) const {
  // The bound keeps squares of differences finite in single precision. NaN fails it too.
  constexpr double largest = 1e15;
  if (!(std::abs(point.x) < largest && std::abs(point.y) < largest)) return false;
  return kind != Kind::geographic || (std::abs(point.y) * degrees_per_unit <= 90 &&
                                      std::abs(point.x) * degrees_per_unit <= 540);
}

double Frame::period() const {
  if (kind == Kind::geographic) return 360 / degrees_per_unit;
  return kind == Kind::mercator ? 2 * std::numbers::pi / radians_per_unit(*this) : 0;
}

Point Frame::unwrap(Point point, Point anchor) const {
  const double turn = period();
  if (turn > 0 && std::abs(point.x - anchor.x) > turn / 2)
    point.x -= turn * std::round((point.x - anchor.x) / turn);
  return point;
}

Point Frame::scale_at(Point point) const {
  if (!is_curved(*this)) return {metres_per_unit, metres_per_unit};
  const auto [sine, cosine] = latitude(*this, point.y);
  const double w2 = 1 / (1 - eccentricity2 * sine * sine);
  const double across = semi_major * std::sqrt(w2) * radians_per_unit(*this);
  const double along = across * (1 - eccentricity2) * w2;
  return {across * cosine, kind == Kind::mercator ? along * cosine : along};
}

Point3 Frame::spot(Point point) const {
  if (!is_curved(*this)) return {point.x * metres_per_unit, point.y * metres_per_unit, 0};
  const auto [sine, cosine] = latitude(*this, point.y);
  const double longitude = point.x * radians_per_unit(*this);
  const double radius = semi_major / std::sqrt(1 - eccentricity2 * sine * sine);
  return {radius * cosine * std::cos(longitude), radius * cosine * std::sin(longitude),
          radius * (1 - eccentricity2) * sine};
}

// On the Earth: the exact chord, bent into an arc. At 100 km that is the geodesic to a centimetre.
double Frame::metres(Point a, Point b) const {
  const Point3 p = spot(a);
  const Point3 q = spot(b);
  const double chord =
      std::sqrt((p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y) + (p.z - q.z) * (p.z - q.z));
  if (!is_curved(*this)) return chord;
  return 2 * mean_radius * std::asin(std::min(1.0, chord / (2 * mean_radius)));
}

double Frame::metres(Point a, Point b, double rise) const {
  return rise == 0 ? metres(a, b) : std::hypot(metres(a, b), rise * metres_per_height());
}

Foot foot_on_segment(Point point, Point from, Point to, Point scale) {
  const Point out{(point.x - from.x) * scale.x, (point.y - from.y) * scale.y};
  const Point along{(to.x - from.x) * scale.x, (to.y - from.y) * scale.y};
  const double squared = along.x * along.x + along.y * along.y;
  const double t =
      squared > 0 ? std::clamp((out.x * along.x + out.y * along.y) / squared, 0.0, 1.0) : 0;
  return {t, std::hypot(out.x - t * along.x, out.y - t * along.y)};
}

}  // namespace roadknn
