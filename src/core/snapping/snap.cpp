// The part of Locator that searches the lines: the nearest spot, its floor, and crossings.
#include <cmath>

#include "core/snapping/locator.h"

namespace roadknn {
namespace {

constexpr double island_detour =
    500;                             // how many metres further a point goes to pass over an island
constexpr double floor_height = 2;   // a line this near in height is on a point's own floor
constexpr double floor_detour = 50;  // how many metres further a point goes to stay on its floor
constexpr double outline_step = 10;  // the metres between two entrances along an outline
constexpr double most_steps = 1000;  // along one segment

// How far along the first segment the second crosses it.
std::optional<double> crossing(Point from, Point to, Point a, Point b) {
  const auto cross = [](Point u, Point v) { return u.x * v.y - u.y * v.x; };
  const Point first{to.x - from.x, to.y - from.y};
  const Point second{b.x - a.x, b.y - a.y};
  const Point apart{a.x - from.x, a.y - from.y};
  const double t = cross(apart, second) / cross(first, second);
  const double u = cross(apart, first) / cross(first, second);
  if (t >= 0 && t <= 1 && u >= 0 && u <= 1) return t;  // never for parallel ones
  return {};
}

}  // namespace

void Locator::fetch_parts() {
  segments_.emplace(network_);
  snappable_ = &network_.get<Snappable>();
}

// Distances are compared on the plane that touches the ground at the point.
std::optional<Snap> Locator::nearest(Point point, double reach, const Array<flags::Word>& eligible,
                                     double& squared_metres) {
  // That plane is a little off far from the point, so near the limit the ground decides.
  constexpr double slack = 1.1;
  const Frame& frame = topology_.layout.frame;
  const Point scale = frame.scale_at(point);
  SegmentTree::Closest best{(reach * slack) * (reach * slack)};
  segments_->nearest(point, scale, eligible.data(), best);
  if (const double period = frame.period(); period > 0)
    for (const double x : {point.x - period, point.x + period}) {
      const double gap = std::max({segments_->min_x() - x, x - segments_->max_x(), 0.0}) * scale.x;
      if (gap * gap < best.squared_metres)
        segments_->nearest({x, point.y}, scale, eligible.data(), best);
    }
  if (best.edge == none) return {};

  const Snap spot{best.edge, topology_.fraction_on_segment(best.point, best.t), best.point};
  if (best.squared_metres > (reach / slack) * (reach / slack) &&
      frame.metres(point, topology_.point_at(spot.edge, spot.fraction)) > reach)
    return {};
  squared_metres = best.squared_metres;
  return spot;
}

// The nearest edge of all is looked for first. As a rule it is not on an island; and if it is, the
// search for another need only go a little further.
std::optional<Snap> Locator::snap(Point point, double reach) {
  if (!topology_.layout.frame.contains(point)) return {};
  if (snappable_ == nullptr) fetch_parts();
  const Snappable& open = *snappable_;
  double squared = 0;
  if (open.with_islands.empty()) return nearest(point, reach, open.edges, squared);
  const std::optional<Snap> any = nearest(point, reach, open.with_islands, squared);
  if (!any || flags::is_set(open.edges.data(), any->edge)) return any;

  reach = std::min(reach, std::sqrt(squared) + island_detour);
  const std::optional<Snap> mainland = nearest(point, reach, open.edges, squared);
  return mainland ? mainland : any;
}

std::optional<Snap> Locator::snap_anywhere(Point point, double reach) {
  if (!topology_.layout.frame.contains(point)) return {};
  if (snappable_ == nullptr) fetch_parts();
  const Snappable& open = *snappable_;
  double squared = 0;
  return nearest(point, reach, open.with_islands.empty() ? open.edges : open.with_islands, squared);
}

std::optional<Snap> Locator::snap(const Place& place) {
  const std::optional<Snap> spot = snap(place.point);
  if (!spot || !place.has_height || topology_.point_heights.empty()) return spot;
  return on_own_floor(place, *spot);
}

// The nearest spot in three dimensions may be just below a room's floor. So spots at the point's
// own height come first. The search stays close by, because a height may be wrong or a mere zero.
Snap Locator::on_own_floor(const Place& place, const Snap& nearest) {
  const Frame& frame = topology_.layout.frame;
  const Point scale = frame.scale_at(place.point);
  const double least =
      frame.metres(place.point, topology_.point_at(nearest.edge, nearest.fraction));
  const double reach = std::min(least + floor_detour, topology_.layout.max_snap_distance);
  const Array<flags::Word>& eligible = flags::is_set(snappable_->edges.data(), nearest.edge)
                                           ? snappable_->edges
                                           : snappable_->with_islands;

  Snap best = nearest;
  std::tuple<bool, double, EdgeId, uint32_t> best_rank{true, unreachable, EdgeId{}, none};
  segments_->each_within(place.point, scale, reach, [&](Edge edge, uint32_t i) {
    if (!flags::is_set(eligible.data(), edge)) return;
    const Point from = frame.unwrap(topology_.lines.items[i], place.point);
    const Point to = frame.unwrap(topology_.lines.items[i + 1], from);
    const Foot foot = foot_on_segment(place.point, from, to, scale);
    const double height =
        std::lerp(topology_.point_heights[i], topology_.point_heights[i + 1], foot.t);
    const double rise = std::abs(height - place.height) * frame.metres_per_height();
    const EdgeId id = topology_.is_edited ? topology_.row_ids[edge] : EdgeId{};
    const std::tuple rank{rise > floor_height, std::hypot(foot.metres, rise), id, i};
    if (foot.metres > reach || !(rank < best_rank)) return;
    best_rank = rank;
    best = {edge, topology_.fraction_on_segment(i, foot.t), i};
  });
  return best;
}

// The segment's last point is left out: it is the first of the next one.
std::vector<Point> Locator::entrances_along(const Place& segment) {
  const Frame& frame = topology_.layout.frame;
  const Point from = segment.point;
  const Point to{from.x + segment.dx, from.y + segment.dy};
  if (!frame.contains(from) || !frame.contains(to)) return {from};
  if (snappable_ == nullptr) fetch_parts();
  if (topology_.lines.items.empty()) return {from};
  const Snappable& open = *snappable_;
  const flags::Word* eligible = (open.with_islands.empty() ? open.edges : open.with_islands).data();
  const auto point_at = [&](double t) {
    return Point{std::lerp(from.x, to.x, t), std::lerp(from.y, to.y, t)};
  };

  const double length = frame.metres(from, to);
  const auto steps =
      static_cast<int>(std::clamp(std::ceil(length / outline_step), 1.0, most_steps));
  std::vector<double> along;
  for (int step = 0; step < steps; ++step) {
    along.push_back(static_cast<double>(step) / steps);
    const Point middle = frame.unwrap(point_at((step + 0.5) / steps), {segments_->min_x(), 0});
    segments_->each_within(
        middle, frame.scale_at(middle), length / steps, [&](Edge edge, uint32_t i) {
          if (!flags::is_set(eligible, edge)) return;
          const Point a = frame.unwrap(topology_.lines.items[i], from);
          if (const auto t = crossing(from, to, a, frame.unwrap(topology_.lines.items[i + 1], a)))
            along.push_back(*t);
        });
  }
  std::ranges::sort(along);
  along.erase(std::ranges::unique(along).begin(), along.end());
  std::vector<Point> points(along.size());
  std::ranges::transform(along, points.begin(), point_at);
  return points;
}

}  // namespace roadknn
