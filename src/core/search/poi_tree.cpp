#include "core/search/poi_tree.h"

namespace roadknn {
namespace {

constexpr size_t fanout = 4;
constexpr size_t many_seeds = 32;

Box box_around(std::span<const BoxNode> nodes) {
  Box box;
  for (const BoxNode& node : nodes) box.add(node.box);
  return box;
}

// Cuts `leaves` in two across their longest side.
std::array<std::span<BoxNode>, 2> halve(std::span<BoxNode> leaves) {
  stop::poll();
  const Box box = box_around(leaves);
  const auto axis = std::ranges::max({&Point3::x, &Point3::y, &Point3::z}, {},
                                     [&](auto side) { return box.high.*side - box.low.*side; });
  const size_t half = leaves.size() / 2;
  std::ranges::nth_element(
      leaves, leaves.begin() + static_cast<ptrdiff_t>(half), {},
      [&](const BoxNode& leaf) { return leaf.box.low.*axis + leaf.box.high.*axis; });
  return {leaves.first(half), leaves.subspan(half)};
}

// Appends the descendants of the node that it returns.
BoxNode pack(std::span<BoxNode> leaves, std::vector<BoxNode>& nodes) {
  if (leaves.size() == 1) return leaves.front();
  std::array<BoxNode, fanout> quarters{};
  std::span<const BoxNode> children = leaves;
  if (leaves.size() > fanout) {
    size_t next = 0;
    for (const std::span<BoxNode> half : halve(leaves))
      for (const std::span<BoxNode> quarter : halve(half)) quarters[next++] = pack(quarter, nodes);
    children = quarters;
  }
  const auto first = static_cast<uint32_t>(nodes.size());
  nodes.insert(nodes.end(), children.begin(), children.end());
  return {box_around(children), first, static_cast<uint32_t>(children.size())};
}

// The least of `best` and the bounds from the leaves under `parent` to a box.
Cost least_bound(const StraightLine& line, const Array<BoxNode>& nodes, const BoxNode& parent,
                 const Box& to, Cost best) {
  std::array<std::pair<Cost, const BoxNode*>, fanout> children;
  children.fill({unreachable, nullptr});
  for (uint32_t i = 0; i < parent.count; ++i)
    children[i] = {line.bound(nodes[parent.first + i].box, to), &nodes[parent.first + i]};
  std::ranges::sort(children);
  for (const auto& [bound, child] : children)
    if (bound < best) best = child->is_leaf() ? bound : least_bound(line, nodes, *child, to, best);
  return best;
}

}  // namespace

PoiTree PoiTree::build(PoiLayer& layer, Direction direction) {
  const StraightLine& line = layer.network().get<StraightLine>();
  const Targets& targets = layer.get<Targets>(direction);
  std::vector<BoxNode> leaves;
  for (Poi poi = 0; poi < targets.poi_count(); ++poi) {
    stop::poll();
    if (!targets.of_poi[poi].empty()) leaves.push_back({line.box(targets.of_poi[poi]), poi, 0});
  }
  return over(std::move(leaves));
}

PoiTree PoiTree::over(std::vector<BoxNode> leaves) {
  if (leaves.empty()) return {};
  std::vector<BoxNode> nodes(1);
  const BoxNode root = pack(leaves, nodes);
  nodes.front() = root;
  return {std::move(nodes)};
}

PoiStream::PoiStream(PoiLayer& layer, Direction direction)
    : line_(layer.network().get<StraightLine>()),
      targets_(layer.get<Targets>(direction)),
      tree_(layer.get<PoiTree>(direction)) {}

void PoiStream::start(const Query& query) {
  query_ = query;
  queue_.clear();
  std::vector<BoxNode> leaves;
  if (query.seeds.size() > many_seeds)
    for (const Seed& seed : query.seeds) leaves.push_back({line_.box({&seed, 1}), seed.node, 0});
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
  if (origins_.empty()) return line_.bound(query_.seeds, to);
  return least_bound(line_, origins_, origins_[0], to, unreachable);
}

inline Cost PoiStream::bound(const BoxNode& to) const {
  if (squared_metres(to.box.low, to.box.high) == 0) return bound(to.box);  // it is exact
  if (!to.is_leaf() || targets_.of_poi[to.first].size() > Destination::few) return bound(to.box);
  Cost least = unreachable;
  for (const Seed& seed : targets_.of_poi[to.first])
    least = std::min(least, bound(line_.box({&seed, 1})));
  return least;
}

void PoiStream::push(uint32_t node) {
  const BoxNode& at = tree_.nodes[node];
  if (at.is_leaf() && !(*query_.wanted)(at.first)) return;
  const Cost key = bound(at);
  if (key <= query_.max_cost && key != unreachable) queue_.push({key, node});
}

void PoiStream::descend_to_leaf() {
  while (!queue_.empty() && !tree_.nodes[queue_.top().node].is_leaf()) {
    stop::poll();
    const BoxNode& parent = tree_.nodes[queue_.pop().node];
    for (uint32_t i = 0; i < parent.count; ++i) push(parent.first + i);
  }
}

}  // namespace roadknn
