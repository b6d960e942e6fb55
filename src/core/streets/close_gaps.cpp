// Bare lines that nearly meet. An end is loose if no other line has its coordinate. Loose ends
// within the tolerance of one another form a cluster, as at a crossing where every line stops a
// little short. All lines of a cluster are drawn on to one point: the nearest spot of another line
// within the tolerance, or else the cluster's first end. No point is ever moved, so gaps cannot add
// up.
#include <cmath>
#include <utility>

#include "core/streets/draft.h"

namespace roadknn {
namespace {

struct LooseEnd {
  LinePoint at;
  uint32_t line;
  bool is_first;
  uint32_t leader = none;  // the first end of its cluster
  uint32_t next = none;    // in its cluster
};

// The two rows of a street that has one for each direction end at the same point, but come from the
// same point too. Their ends are loose all the same.
std::vector<LooseEnd> find_loose_ends(const EdgeRows& rows) {
  struct Coordinate {
    LinePoint at;
    uint64_t comes_from;
    bool is_loose;
  };
  std::vector<Coordinate> coordinates;
  Interner known(2 * size_t{rows.line_count()});
  const auto point = [&](uint32_t i) { return canonical(rows.layout.frame, rows.point(i)); };
  const auto slot = [&](const LinePoint& at) -> uint32_t& {
    return known.slot(digest(at), [&](uint32_t other) { return coordinates[other].at == at; });
  };

  std::vector<LooseEnd> ends;
  for (const EdgeRows::Entry& row : rows.rows())
    for (uint32_t line = row.first_line; line < row.last_line; ++line) {
      stop::poll();
      const uint32_t first = rows.first_point(line);
      const uint32_t last = rows.first_point(line + 1) - 1;
      if (first == last) continue;
      for (const bool is_first : {true, false}) {
        const LinePoint at = point(is_first ? first : last);
        const uint64_t comes_from = digest(point(is_first ? first + 1 : last - 1));
        uint32_t& index = slot(at);
        if (index == none) {
          index = static_cast<uint32_t>(coordinates.size());
          coordinates.push_back({at, comes_from, true});
        }
        if (coordinates[index].comes_from != comes_from) coordinates[index].is_loose = false;
        ends.push_back({at, line, is_first});
      }
    }

  for (uint32_t line = 0; line < rows.line_count(); ++line) {
    stop::poll();
    for (uint32_t i = rows.first_point(line) + 1; i + 1 < rows.first_point(line + 1); ++i)
      if (const uint32_t index = slot(point(i)); index != none) coordinates[index].is_loose = false;
  }
  std::erase_if(ends, [&](const LooseEnd& end) { return !coordinates[slot(end.at)].is_loose; });
  return ends;
}

// A k-d tree, held as the order of an array: the middle of each range divides the rest of it.
class EndTree {
 public:
  explicit EndTree(std::span<LooseEnd> ends) : ends_(ends) { arrange(ends, false); }

  // Visits the index of at least every end that is within `margin` of the segment in x and in y.
  template <class Visit>
  void each_near(Point from, Point to, Point margin, Visit visit) const {
    search({from, {to.x - from.x, to.y - from.y}, margin}, 0, ends_.size(), false, 0, 1, visit);
  }

 private:
  struct Query {
    Point from, along, margin;
  };

  static constexpr size_t leaf_size = 4;
  static double part(Point point, bool is_y) { return is_y ? point.y : point.x; }

  static void arrange(std::span<LooseEnd> ends, bool by_y) {
    if (ends.size() <= leaf_size) return;
    stop::poll();
    const size_t middle = ends.size() / 2;
    std::ranges::nth_element(ends, ends.begin() + static_cast<ptrdiff_t>(middle), {},
                             [&](const LooseEnd& end) { return part(end.at.point, by_y); });
    arrange(ends.first(middle), !by_y);
    arrange(ends.subspan(middle + 1), !by_y);
  }

  // Each side gets only the stretch of the segment, from t0 to t1, that comes near it.
  template <class Visit>
  void search(const Query& query, size_t first, size_t last, bool by_y, double t0, double t1,
              Visit& visit) const {
    if (last - first <= leaf_size) {
      for (size_t i = first; i < last; ++i) visit(static_cast<uint32_t>(i));
      return;
    }
    const size_t middle = first + (last - first) / 2;
    const double offset = part(query.from, by_y) - part(ends_[middle].at.point, by_y);
    const double slope = part(query.along, by_y);
    int sides = 0;
    for (const double sign : {1.0, -1.0}) {
      const double beyond0 = sign * (offset + t0 * slope) - part(query.margin, by_y);
      const double beyond1 = sign * (offset + t1 * slope) - part(query.margin, by_y);
      if (beyond0 > 0 && beyond1 > 0) continue;
      const auto border = [&] { return t0 + (t1 - t0) * beyond0 / (beyond0 - beyond1); };
      search(query, sign > 0 ? first : middle + 1, sign > 0 ? middle : last, !by_y,
             beyond0 > 0 ? border() : t0, beyond1 > 0 ? border() : t1, visit);
      ++sides;
    }
    if (sides == 2) visit(static_cast<uint32_t>(middle));
  }

  std::span<LooseEnd> ends_;
};

class GapCloser {
 public:
  explicit GapCloser(const EdgeRows& rows)
      : rows_(rows),
        frame_(rows.layout.frame),
        tolerance_(rows.layout.tolerance),
        ends_(find_loose_ends(rows)),
        tree_(ends_),
        targets_(ends_.size()) {}

  std::vector<Insertion> run() {
    for (uint32_t end = 0; end < ends_.size(); ++end)
      if (ends_[end].leader == none) gather_cluster(end);
    for (const EdgeRows::Entry& row : rows_.rows())
      for (uint32_t line = row.first_line; line < row.last_line; ++line) offer_line(line);

    std::vector<Insertion> insertions;
    for (uint32_t index = 0; index < ends_.size(); ++index) {
      const LooseEnd& end = ends_[index];
      const Target& target = targets_[end.leader];
      const bool meets_line = target.metres != unreachable;
      if (meets_line && end.leader == index) insertions.push_back(target.spot);
      const LinePoint& goal = meets_line ? target.spot.point : ends_[end.leader].at;
      if (goal != end.at)
        insertions.push_back(
            {end.line, rows_.first_point(end.line + (end.is_first ? 0 : 1)), 0, goal});
    }
    return insertions;
  }

 private:
  struct Target {
    double metres = unreachable;
    Insertion spot{};
  };

  // Calls visit(end, from, to), with the segment on the same side of the antimeridian as the end.
  template <class Visit>
  void each_end_near(Point from, Point to, Visit visit) const {
    stop::poll();
    from = frame_.unwrap(from, {0, 0});
    to = frame_.unwrap(to, from);
    const Point scale = frame_.scale_at(std::abs(from.y) > std::abs(to.y) ? from : to);
    const Point margin{1.1 * tolerance_ / std::max(scale.x, 1e-9), 1.1 * tolerance_ / scale.y};
    const auto search = [&](double shift) {
      const Point a{from.x + shift, from.y}, b{to.x + shift, to.y};
      tree_.each_near(a, b, margin, [&](uint32_t end) { visit(end, a, b); });
    };
    search(0);
    const double period = frame_.period();
    if (period > 0 && std::max(std::abs(from.x), std::abs(to.x)) + margin.x > period / 2)
      search(from.x > 0 ? -period : period);
  }

  double gap(const LinePoint& a, const LinePoint& b) const {
    return a.level == b.level ? frame_.metres(a.point, b.point, a.height - b.height) : unreachable;
  }

  // The two ends of one line join only if it goes round, and not if it is merely short.
  void gather_cluster(uint32_t leader) {
    LooseEnd& first = ends_[leader];
    first.leader = leader;
    each_end_near(first.at.point, first.at.point, [&](uint32_t index, Point, Point) {
      LooseEnd& end = ends_[index];
      if (end.leader != none || gap(first.at, end.at) > tolerance_ ||
          (end.line == first.line && rows_.metres(rows_.line(end.line)) <= own_stretch()))
        return;
      end.leader = leader;
      end.next = std::exchange(first.next, index);
    });
  }

  // For this many metres from its end, a line is near its own cluster as a matter of course.
  double own_stretch() const { return 3 * tolerance_; }

  // Whether a spot that has so many metres of its line before and after it is on such a stretch.
  bool is_own(uint32_t leader, uint32_t line, double before, double after) const {
    for (uint32_t end = leader; end != none; end = ends_[end].next)
      if (ends_[end].line == line && (ends_[end].is_first ? before : after) <= own_stretch())
        return true;
    return false;
  }

  // Makes the line the target of each cluster that has no nearer one.
  void offer_line(uint32_t line) {
    const std::span<const Point> points = rows_.line(line);
    const double whole = rows_.metres(points);
    double before = 0;
    for (uint32_t i = 1; i < points.size(); ++i) {
      const uint32_t index = rows_.first_point(line) + i;
      const LinePoint a = rows_.point(index - 1), b = rows_.point(index);
      const double length = points.size() == 2 ? whole : rows_.metres(points.subspan(i - 1, 2));
      each_end_near(a.point, b.point, [&](uint32_t near, Point from, Point to) {
        const LooseEnd& end = ends_[near];
        const Foot foot = foot_on_segment(end.at.point, from, to, frame_.scale_at(end.at.point));
        if (foot.metres > 1.1 * tolerance_) return;
        // On an upright segment, such as a lift's, only the height tells one spot from another.
        const double t =
            from != to ? foot.t
                       : std::clamp((end.at.height - a.height) / (b.height - a.height), 0.0, 1.0);
        const LinePoint spot = between(a, b, t);
        const double metres = gap(end.at, spot);
        const double along = before + t * length;
        Target& target = targets_[end.leader];
        if (metres <= tolerance_ && metres < target.metres &&
            !is_own(end.leader, line, along, whole - along))
          target = {metres, {line, index, t, spot}};
      });
      before += length;
    }
  }

  LinePoint between(const LinePoint& a, const LinePoint& b, double t) const {
    if (t == 0 || t == 1) return t == 0 ? a : b;
    const Point to = frame_.unwrap(b.point, a.point);
    const Point point{std::lerp(a.point.x, to.x, t), std::lerp(a.point.y, to.y, t)};
    return {to == b.point ? point : frame_.unwrap(point, {0, 0}), std::lerp(a.height, b.height, t),
            t < 0.5 ? a.level : b.level};
  }

  const EdgeRows& rows_;
  const Frame& frame_;
  double tolerance_;
  std::vector<LooseEnd> ends_;
  EndTree tree_;
  std::vector<Target> targets_;  // by leader
};

}  // namespace

EdgeRows close_gaps(const EdgeRows& rows) { return rows.with(GapCloser(rows).run()); }

}  // namespace roadknn
