#include "core/search/poi_tree.h"

namespace roadknn {
namespace {

using Node = PoiTree::Node;

constexpr size_t fanout = 4;
constexpr size_t many_ends = 32;

Box box_around(std::span<const Node> nodes) {
  Box box;
  for (const Node& node : nodes) box.add(node.box);
  return box;
}

// Cuts `leaves` in two across their longest side.
std::array<std::span<Node>, 2> halve(std::span<Node> leaves) {
  stop::poll();
  const Box box = box_around(leaves);
  const auto axis = std::ranges::max({&Spot::x, &Spot::y, &Spot::z}, {},
                                     [&](auto side) { return box.high.*side - box.low.*side; });
  const size_t half = leaves.size() / 2;
  std::ranges::nth_element(
      leaves, leaves.begin() + static_cast<ptrdiff_t>(half), {},
      [&](const Node& leaf) { return leaf.box.low.*axis + leaf.box.high.*axis; });
  return {leaves.first(half), leaves.subspan(half)};
}

// Appends the descendants of the node that it returns.
Node pack(std::span<Node> leaves, std::vector<Node>& nodes) {
  if (leaves.size() == 1) return leaves.front();
  std::array<Node, fanout> quarters{};
  std::span<const Node> children = leaves;
  if (leaves.size() > fanout) {
    size_t next = 0;
    for (const std::span<Node> half : halve(leaves))
      for (const std::span<Node> quarter : halve(half)) quarters[next++] = pack(quarter, nodes);
    children = quarters;
  }
  const auto first = static_cast<uint32_t>(nodes.size());
  nodes.insert(nodes.end(), children.begin(), children.end());
  return {box_around(children), first, static_cast<uint32_t>(children.size())};
}

// The least of `best` and the bounds from the leaves under `parent` to a box.
Cost least_bound(const StraightLine& line, const Array<Node>& nodes, const Node& parent,
                 const Box& to, Cost best) {
  std::array<std::pair<Cost, const Node*>, fanout> children;
  children.fill({unreachable, nullptr});
  for (uint32_t i = 0; i < parent.count; ++i)
    children[i] = {line.bound(nodes[parent.first + i].box, to), &nodes[parent.first + i]};
  std::ranges::sort(children);
  for (const auto& [bound, child] : children)
    if (bound < best) best = child->is_leaf() ? bound : least_bound(line, nodes, *child, to, best);
  return best;
}

}  // namespace

PoiTree PoiTree::build(Scene& scene, Direction direction) {
  const StraightLine& line = scene.network().get<StraightLine>();
  const Targets& targets = scene.get<Targets>(direction);
  std::vector<Node> leaves;
  for (Poi poi = 0; poi < targets.poi_count(); ++poi) {
    stop::poll();
    if (!targets.of_poi[poi].empty()) leaves.push_back({line.box(targets.of_poi[poi]), poi, 0});
  }
  return over(std::move(leaves));
}

PoiTree PoiTree::over(std::vector<Node> leaves) {
  if (leaves.empty()) return {};
  std::vector<Node> nodes(1);
  const Node root = pack(leaves, nodes);
  nodes.front() = root;
  return {std::move(nodes)};
}

PoiStream::PoiStream(Scene& scene, Direction direction)
    : line_(scene.network().get<StraightLine>()),
      targets_(scene.get<Targets>(direction)),
      tree_(scene.get<PoiTree>(direction)) {}

void PoiStream::start(const Query& query) {
  query_ = query;
  queue_.clear();
  std::vector<Node> leaves;
  if (query.ends.size() > many_ends)
    for (const End& end : query.ends) leaves.push_back({line_.box({&end, 1}), end.vertex, 0});
  origins_ = PoiTree::over(std::move(leaves)).nodes;
  if (!tree_.nodes.empty()) push(0);
  descend_to_leaf();
}

Poi PoiStream::take() {
  const Poi poi = tree_.nodes[queue_.pop().node].first;
  descend_to_leaf();
  return poi;
}

inline Cost PoiStream::bound(const Box& to) const {
  if (origins_.empty()) return line_.bound(query_.ends, to);
  return least_bound(line_, origins_, origins_[0], to, unreachable);
}

inline Cost PoiStream::bound(const Node& to) const {
  if (squared_metres(to.box.low, to.box.high) == 0) return bound(to.box);  // it is exact
  if (!to.is_leaf() || targets_.of_poi[to.first].size() > Destination::few) return bound(to.box);
  Cost least = unreachable;
  for (const End& end : targets_.of_poi[to.first])
    least = std::min(least, bound(line_.box({&end, 1})));
  return least;
}

void PoiStream::push(uint32_t node) {
  const Node& at = tree_.nodes[node];
  if (at.is_leaf() && !(*query_.wanted)(at.first)) return;
  const Cost key = bound(at);
  if (key <= query_.max_cost && key != unreachable) queue_.push({key, node});
}

void PoiStream::descend_to_leaf() {
  while (!queue_.empty() && !tree_.nodes[queue_.top().node].is_leaf()) {
    stop::poll();
    const Node& parent = tree_.nodes[queue_.pop().node];
    for (uint32_t i = 0; i < parent.count; ++i) push(parent.first + i);
  }
}

}  // namespace roadknn
