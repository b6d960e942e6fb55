// The tree is packed top down by median cuts, which keeps sibling boxes apart, and searched depth
// first, nearest child first. Boxes are single precision and only ever prune; the answer comes
// from the segments, in double precision.
#include "core/spatial/segment_tree.h"

#include <cmath>

#include "core/base/dispatch.h"

namespace roadknn {
namespace {

constexpr uint32_t fanout = SegmentTree::fanout;
constexpr float far = std::numeric_limits<float>::infinity();

struct Segment {
  float x, y;  // its middle
  Edge edge;
  uint32_t point;
};

struct Box {
  float min_x = far, min_y = far, max_x = -far, max_y = -far;

  void add(const Box& other) {
    min_x = std::min(min_x, other.min_x);
    min_y = std::min(min_y, other.min_y);
    max_x = std::max(max_x, other.max_x);
    max_y = std::max(max_y, other.max_y);
  }
};

// The smallest single-precision box that is sure to hold the point.
Box box_around(Point point) {
  const auto x = static_cast<float>(point.x);
  const auto y = static_cast<float>(point.y);
  const float slack_x = std::abs(x) * 0x1p-23F;
  const float slack_y = std::abs(y) * 0x1p-23F;
  return {x - slack_x, y - slack_y, x + slack_x, y + slack_y};
}

// Arranges the segments so that every aligned run of `run` of them, of run / fanout, and so on
// down to a leaf, is compact.
void arrange(std::span<Segment> segments, size_t run, float x_scale) {
  if (segments.size() <= fanout) return;
  if (segments.size() <= run) return arrange(segments, run / fanout, x_scale);
  stop::poll();
  Box box;
  for (const Segment& segment : segments) box.add({segment.x, segment.y, segment.x, segment.y});
  const bool wide = (box.max_x - box.min_x) * x_scale > box.max_y - box.min_y;
  const size_t half = (segments.size() + run - 1) / run / 2 * run;
  std::ranges::nth_element(segments, segments.begin() + static_cast<ptrdiff_t>(half), {},
                           wide ? &Segment::x : &Segment::y);
  arrange(segments.first(half), run, x_scale);
  arrange(segments.subspan(half), run, x_scale);
}

std::pair<Point, Point> ends_of(const Topology& topology, uint32_t point) {
  const Point from = topology.lines.items[point];
  return {from, topology.layout.frame.unwrap(topology.lines.items[point + 1], from)};
}

std::vector<Segment> arranged_segments(const Topology& topology) {
  std::vector<Segment> segments;
  for (Edge edge = 0; edge < topology.edge_count(); ++edge)
    for (uint32_t i = topology.lines.first[edge]; i + 1 < topology.lines.first[edge + 1]; ++i) {
      const auto [a, b] = ends_of(topology, i);
      segments.push_back(
          {static_cast<float>((a.x + b.x) / 2), static_cast<float>((a.y + b.y) / 2), edge, i});
    }
  if (segments.empty()) return segments;

  size_t run = fanout;
  while (run * fanout < segments.size()) run *= fanout;
  const Point scale = topology.layout.frame.scale_at(topology.lines.items[0]);
  arrange(segments, run, static_cast<float>(scale.x / scale.y));
  return segments;
}

// Makes the nodes above `boxes`, and leaves the boxes of those nodes in their place.
std::vector<SegmentTree::Node> level_above(std::vector<Box>& boxes) {
  std::vector<SegmentTree::Node> nodes((boxes.size() + fanout - 1) / fanout);
  std::vector<Box> above(nodes.size());
  boxes.resize(nodes.size() * fanout);
  for (size_t i = 0; i < boxes.size(); ++i) {
    SegmentTree::Node& node = nodes[i / fanout];
    node.min_x[i % fanout] = boxes[i].min_x;
    node.min_y[i % fanout] = boxes[i].min_y;
    node.max_x[i % fanout] = boxes[i].max_x;
    node.max_y[i % fanout] = boxes[i].max_y;
    above[i / fanout].add(boxes[i]);
  }
  boxes = std::move(above);
  return nodes;
}

[[gnu::always_inline]] inline void scan(const SegmentTree::Leaf& leaf, Point point, Point scale,
                                        const uint8_t* eligible, SegmentTree::Nearest& best) {
  double squared[fanout];
  double along[fanout];
  for (uint32_t i = 0; i < fanout; ++i) {
    const double px = (point.x - leaf.x[i]) * scale.x;
    const double py = (point.y - leaf.y[i]) * scale.y;
    const double dx = leaf.dx[i] * scale.x;
    const double dy = leaf.dy[i] * scale.y;
    double t = (px * dx + py * dy) / (dx * dx + dy * dy);
    t = t > 0 ? t : 0;  // also for the NaN of a segment without length
    t = t < 1 ? t : 1;
    along[i] = t;
    squared[i] = (px - t * dx) * (px - t * dx) + (py - t * dy) * (py - t * dy);
  }
  for (uint32_t i = 0; i < fanout; ++i) {
    if (squared[i] > best.squared_metres || eligible[leaf.edge[i]] == 0) continue;
    if (squared[i] < best.squared_metres || leaf.point[i] < best.point)
      best = {squared[i], leaf.edge[i], leaf.point[i], along[i]};
  }
}

ROADKNN_VECTORIZED void search(const SegmentTree& tree, Point point, Point scale,
                               const uint8_t* eligible, SegmentTree::Nearest& best) {
  struct Pending {
    float squared;
    uint32_t index;
  };
  Pending stack[fanout * 12];  // a tree of 2^32 segments is 11 deep
  size_t size = 0;
  stack[size++] = {0, 0};

  const Box query = box_around(point);
  const auto scale_x = static_cast<float>(scale.x * (1 - 1e-6));  // covers the rounding below
  const auto scale_y = static_cast<float>(scale.y * (1 - 1e-6));
  const auto reach = [&] { return static_cast<float>(std::min(best.squared_metres, 1e38)); };

  while (size > 0) {
    const Pending next = stack[--size];
    if (next.squared > reach()) continue;
    if (next.index >= tree.nodes.size()) {
      scan(tree.leaves[next.index - tree.nodes.size()], point, scale, eligible, best);
      continue;
    }

    const SegmentTree::Node& node = tree.nodes[next.index];
    float squared[fanout];
    for (uint32_t i = 0; i < fanout; ++i) {
      const float dx = std::max({node.min_x[i] - query.max_x, query.min_x - node.max_x[i], 0.0F});
      const float dy = std::max({node.min_y[i] - query.max_y, query.min_y - node.max_y[i], 0.0F});
      squared[i] = (dx * scale_x) * (dx * scale_x) + (dy * scale_y) * (dy * scale_y);
    }
    const float limit = reach();
    const size_t base = size;
    size_t closest = size;
    float least = far;
    for (uint32_t i = 0; i < fanout; ++i) {
      stack[size] = {squared[i], tree.first_child[next.index] + i};
      closest = squared[i] < least ? size : closest;
      least = std::min(least, squared[i]);
      size += squared[i] <= limit ? 1 : 0;
    }
    if (size > base) std::swap(stack[closest], stack[size - 1]);
  }
}

}  // namespace

SegmentTree SegmentTree::build(Network& network, Direction) {
  const Topology& topology = network.topology();
  const std::vector<Segment> segments = arranged_segments(topology);
  if (segments.empty()) return {};

  std::vector<Leaf> leaves((segments.size() + fanout - 1) / fanout);
  std::vector<Box> boxes(leaves.size());
  for (size_t i = 0; i < leaves.size() * fanout; ++i) {
    stop::poll();
    const Segment& segment = segments[std::min(i, segments.size() - 1)];  // the last fills up
    const auto [a, b] = ends_of(topology, segment.point);
    Leaf& leaf = leaves[i / fanout];
    leaf.x[i % fanout] = a.x;
    leaf.y[i % fanout] = a.y;
    leaf.dx[i % fanout] = b.x - a.x;
    leaf.dy[i % fanout] = b.y - a.y;
    leaf.edge[i % fanout] = segment.edge;
    leaf.point[i % fanout] = segment.point;
    boxes[i / fanout].add(box_around(a));
    boxes[i / fanout].add(box_around(b));
  }

  std::vector<std::vector<Node>> levels;
  do levels.push_back(level_above(boxes));
  while (boxes.size() > 1);

  std::vector<Node> nodes;
  std::vector<uint32_t> first_child;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    nodes.insert(nodes.end(), level->begin(), level->end());
    for (size_t i = 0; i < level->size(); ++i)
      first_child.push_back(static_cast<uint32_t>(nodes.size() + i * fanout));
  }
  return {std::move(nodes), std::move(first_child), std::move(leaves), boxes[0].min_x,
          boxes[0].max_x};
}

void SegmentTree::nearest(Point point, Point scale, const uint8_t* eligible, Nearest& best) const {
  if (!leaves.empty()) search(*this, point, scale, eligible, best);
}

}  // namespace roadknn
