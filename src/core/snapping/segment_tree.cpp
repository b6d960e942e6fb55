// The tree is packed top down by median cuts, which keeps sibling boxes apart, and searched depth
// first, nearest child first. Boxes are single precision and only ever prune; the answer comes
// from the segments, in double precision.
#include "core/snapping/segment_tree.h"

#include <bit>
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
  const auto along = wide ? &Segment::x : &Segment::y;
  std::nth_element(segments.begin(), segments.begin() + static_cast<ptrdiff_t>(half),
                   segments.end(), [&](const Segment& a, const Segment& b) {
                     stop::poll();
                     return a.*along < b.*along;
                   });
  arrange(segments.first(half), run, x_scale);
  arrange(segments.subspan(half), run, x_scale);
}

std::pair<Point, Point> ends_of(const Topology& topology, uint32_t point) {
  const Point from = topology.lines.items[point];
  return {from, topology.layout.frame.unwrap(topology.lines.items[point + 1], from)};
}

std::vector<Segment> arranged_segments(const Topology& topology, Edge first) {
  std::vector<Segment> segments;
  for (Edge edge = first; edge < topology.edge_count(); ++edge)
    for (uint32_t i = topology.lines.first[edge]; i + 1 < topology.lines.first[edge + 1]; ++i) {
      stop::poll();
      const auto [a, b] = ends_of(topology, i);
      push_long(segments, {static_cast<float>((a.x + b.x) / 2), static_cast<float>((a.y + b.y) / 2),
                           edge, i});
    }
  if (segments.empty()) return segments;

  size_t run = fanout;
  while (run * fanout < segments.size()) run *= fanout;
  const Point scale = topology.layout.frame.scale_at(topology.lines.items[0]);
  arrange(segments, run, static_cast<float>(scale.x / scale.y));
  return segments;
}

// Makes the nodes above `boxes`, and leaves the boxes of those nodes in their place.
std::vector<SegmentTree::Branch> level_above(std::vector<Box>& boxes) {
  std::vector<SegmentTree::Branch> nodes((boxes.size() + fanout - 1) / fanout);
  std::vector<Box> above(nodes.size());
  boxes.resize(nodes.size() * fanout);
  for (size_t i = 0; i < boxes.size(); ++i) {
    SegmentTree::Branch& node = nodes[i / fanout];
    node.min_x[i % fanout] = boxes[i].min_x;
    node.min_y[i % fanout] = boxes[i].min_y;
    node.max_x[i % fanout] = boxes[i].max_x;
    node.max_y[i % fanout] = boxes[i].max_y;
    above[i / fanout].add(boxes[i]);
  }
  boxes = std::move(above);
  return nodes;
}

[[gnu::always_inline]] inline void prefetch(const SegmentTree::Leaf& leaf) {
  for (size_t at = 0; at < sizeof leaf; at += image::alignment)
    __builtin_prefetch(reinterpret_cast<const std::byte*>(&leaf) + at);
}

[[gnu::always_inline]] inline void prefetch_edge(const Network& network,
                                                 const SegmentTree::Closest& at) {
  const ExtendedArray<double>& fractions = network.topology().point_fractions;
  if (fractions.has(at.point)) __builtin_prefetch(&fractions[at.point]);
  __builtin_prefetch(&network.topology().links[at.edge]);
  __builtin_prefetch(&network.costs().edges[at.edge]);
  network.read_after_snapping.fetch_around(at.tail);
}

// Breaks a tie. Without edits, points are numbered in the order of their rows' ids.
[[gnu::always_inline]] inline bool precedes(const Topology& topology, Edge edge, uint32_t point,
                                            const SegmentTree::Closest& best) {
  if (!topology.is_edited || best.edge == none || best.edge == edge) return point < best.point;
  return topology.row_ids[edge] < topology.row_ids[best.edge];
}

[[gnu::always_inline]] inline void scan(const Topology& topology, const SegmentTree::Leaf& leaf,
                                        Point point, Point scale, const flags::Word* eligible,
                                        SegmentTree::Closest& best) {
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

  // Nearest first, so that as a rule only one is looked at.
  for (;;) {
    uint32_t i = 0;
    double least = squared[0];
#pragma GCC unroll 8
    for (uint32_t other = 1; other < fanout; ++other) {
      i += (other - i) & -static_cast<uint32_t>(squared[other] < least);
      least = std::min(least, squared[other]);
    }
    if (least > best.squared_metres || least == unreachable) return;
    squared[i] = unreachable;
    if (flags::is_set(eligible, leaf.edge[i]) &&
        (least < best.squared_metres || precedes(topology, leaf.edge[i], leaf.point[i], best)))
      best = {least, leaf.edge[i], leaf.point[i], leaf.tail[i], along[i]};
  }
}

static_assert(fanout == float_lanes);
using Keys = int32_t __attribute__((vector_size(fanout * sizeof(int32_t))));

// A child's key is the bits of its squared distance, which order as the distance does, with the
// lowest three replaced by the child's number. One vector minimum then finds both.
[[gnu::always_inline]] inline void measure(const SegmentTree::Branch& node, const Box& query,
                                           float scale_x, float scale_y, Keys& keys) {
  const Floats min_x = *reinterpret_cast<const StoredFloats*>(node.min_x);
  const Floats min_y = *reinterpret_cast<const StoredFloats*>(node.min_y);
  const Floats max_x = *reinterpret_cast<const StoredFloats*>(node.max_x);
  const Floats max_y = *reinterpret_cast<const StoredFloats*>(node.max_y);
  Floats dx = min_x - query.max_x;
  Floats dy = min_y - query.max_y;
  const Floats past_x = query.min_x - max_x;
  const Floats past_y = query.min_y - max_y;
  dx = dx > past_x ? dx : past_x;
  dy = dy > past_y ? dy : past_y;
  dx = (dx > 0 ? dx : 0) * scale_x;
  dy = (dy > 0 ? dy : 0) * scale_y;
  keys = (reinterpret_cast<Keys>(dx * dx + dy * dy) & ~7) | Keys{0, 1, 2, 3, 4, 5, 6, 7};
}

[[gnu::always_inline]] inline void spread_least(const Keys& keys, Keys& least) {
  Keys other = __builtin_shufflevector(keys, keys, 4, 5, 6, 7, 0, 1, 2, 3);
  least = keys < other ? keys : other;
  other = __builtin_shufflevector(least, least, 2, 3, 0, 1, 6, 7, 4, 5);
  least = least < other ? least : other;
  other = __builtin_shufflevector(least, least, 1, 0, 3, 2, 5, 4, 7, 6);
  least = least < other ? least : other;
}

[[gnu::always_inline]] inline int32_t take_least(Keys& keys) {
  Keys least;
  spread_least(keys, least);
  keys |= (keys == least) & std::numeric_limits<int32_t>::max();
  return least[0];
}

ROADKNN_VECTORIZED void search(const SegmentTree& tree, Point point, Point scale,
                               const flags::Word* eligible, SegmentTree::Closest& best,
                               const Network& network) {
  const Box query = box_around(point);
  // A little less, to cover the rounding in measure(). Never zero, as at a pole, for the box of a
  // missing child must stay infinitely far.
  const auto rough = [](double exact) {
    return static_cast<float>(std::fmax(exact * (1 - 1e-6), 1e-30));
  };
  const float scale_x = rough(scale.x);
  const float scale_y = rough(scale.y);
  const auto highest_key = [&] {
    return std::bit_cast<int32_t>(static_cast<float>(std::min(best.squared_metres, 1e38))) | 7;
  };

  constexpr size_t deepest = 11;  // for 2^32 segments
  Keys keys[deepest];
  uint32_t first_child[deepest];
  size_t depth = 0;
  measure(tree.nodes[0], query, scale_x, scale_y, keys[0]);
  first_child[0] = tree.first_child[0];

  const auto first_twig =
      static_cast<uint32_t>(tree.nodes.size() - (tree.leaves.size() + fanout - 1) / fanout);
  for (int32_t limit = highest_key();;) {
    const int32_t key = take_least(keys[depth]);
    const uint32_t child = first_child[depth] + static_cast<uint32_t>(key & 7);
    if (key > limit) {
      if (depth-- == 0) return;
    } else if (child < tree.nodes.size()) {
      // Above the leaves, the page that they are on is looked up while the node is on its way.
      if (child >= first_twig) {
        __builtin_prefetch(&tree.leaves[size_t{child - first_twig} * fanout]);
        __builtin_prefetch(
            &tree.leaves[std::min(size_t{child - first_twig + 1} * fanout, tree.leaves.size()) - 1]
                 .edge);
      }
      measure(tree.nodes[child], query, scale_x, scale_y, keys[++depth]);
      first_child[depth] = tree.first_child[child];
    } else {
      // The next nearest leaf is often needed too, and the two cache misses can overlap.
      Keys next;
      spread_least(keys[depth], next);
      const size_t first_leaf = first_child[depth] - tree.nodes.size();
      const SegmentTree::Leaf& leaf = tree.leaves[child - tree.nodes.size()];
      prefetch(leaf);
      if (next[0] <= limit) prefetch(tree.leaves[first_leaf + static_cast<size_t>(next[0] & 7)]);
      scan(network.topology(), leaf, point, scale, eligible, best);
      if (best.edge != none) prefetch_edge(network, best);  // for the search that is to come
      limit = highest_key();
    }
  }
}

void each_in(const SegmentTree& tree, Point point, Point scale, double metres,
             const std::function<void(Edge, uint32_t)>& visit) {
  for (std::vector<size_t> pending{0}; !pending.empty();) {
    stop::poll();
    const size_t node = pending.back();
    pending.pop_back();
    const SegmentTree::Branch& boxes = tree.nodes[node];
    for (uint32_t i = 0; i < fanout; ++i) {
      const double dx = std::max({boxes.min_x[i] - point.x, point.x - boxes.max_x[i], 0.0});
      const double dy = std::max({boxes.min_y[i] - point.y, point.y - boxes.max_y[i], 0.0});
      if (boxes.min_x[i] == far || dx * scale.x > metres || dy * scale.y > metres) continue;
      const size_t child = tree.first_child[node] + i;
      if (child < tree.nodes.size()) {
        pending.push_back(child);
        continue;
      }
      const SegmentTree::Leaf& leaf = tree.leaves[child - tree.nodes.size()];
      for (uint32_t j = 0; j < fanout; ++j) visit(leaf.edge[j], leaf.point[j]);
    }
  }
}

struct AddedSegments : SegmentTree {
  static constexpr PartInfo info{"added_segments", Dependency::topology};

  static AddedSegments build(Network& network, Direction) {
    const auto first = static_cast<Edge>(network.unedited_topology().edge_count());
    return {SegmentTree::build(network.topology(), first)};
  }
};

}  // namespace

SegmentTree SegmentTree::build(const Topology& topology, Edge first) {
  const std::vector<Segment> segments = arranged_segments(topology, first);
  if (segments.empty()) return {};

  std::vector<Leaf> leaves = filled<Leaf>((segments.size() + fanout - 1) / fanout);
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
    leaf.tail[i % fanout] = topology.links[segment.edge].tail;
    boxes[i / fanout].add(box_around(a));
    boxes[i / fanout].add(box_around(b));
  }

  std::vector<std::vector<Branch>> levels;
  do levels.push_back(level_above(boxes));
  while (boxes.size() > 1);

  std::vector<Branch> nodes;
  std::vector<uint32_t> first_child;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    nodes.insert(nodes.end(), level->begin(), level->end());
    for (size_t i = 0; i < level->size(); ++i)
      first_child.push_back(static_cast<uint32_t>(nodes.size() + i * fanout));
  }
  return {std::move(nodes), std::move(first_child), std::move(leaves), boxes[0].min_x,
          boxes[0].max_x};
}

Segments::Segments(Network& network) : network_(network) {
  const auto add = [&](const SegmentTree& tree) {
    if (tree.leaves.empty()) return;
    trees_.push_back(&tree);
    min_x_ = std::min(min_x_, tree.min_x);
    max_x_ = std::max(max_x_, tree.max_x);
  };
  add(network.get_unedited<SegmentTree>());
  if (network.topology().is_edited) add(network.get<AddedSegments>());
}

void Segments::nearest(Point point, Point scale, const flags::Word* eligible,
                       SegmentTree::Closest& best) const {
  for (const SegmentTree* tree : trees_) search(*tree, point, scale, eligible, best, network_);
}

void Segments::each_within(Point point, Point scale, double metres,
                           const std::function<void(Edge, uint32_t)>& visit) const {
  for (const SegmentTree* tree : trees_) each_in(*tree, point, scale, metres, visit);
}

}  // namespace roadknn
