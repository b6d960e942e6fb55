// The build runs one backward search for each target, in Morton order. For every other node, the
// first arc towards that target either extends the node's last block or starts a new one. All first
// arcs towards a target come from one shortest-path tree, so following them cannot go round in
// circles, whatever ties, zero costs and rounding there are.
#include "core/indexes/silc.h"

#include <cfloat>
#include <numeric>

#include "core/base/error.h"
#include "core/search/dijkstra.h"
#include "core/search/straight_line.h"

namespace roadknn {
namespace {

// The forecasts are scaled from road networks, which have about n^1.5 / 2 blocks.
[[noreturn]] void refuse(const Network& network, const std::string& limit, double blocks = 0) {
  const auto nodes = static_cast<double>(network.node_count());
  const auto edges = static_cast<double>(network.link_count());
  const double minutes = 30e-9 * nodes * (nodes + edges) / 60;
  const double megabytes = std::max(blocks, std::pow(nodes, 1.5) / 2) * sizeof(Silc::Block) / 1e6;
  const auto text = [](double value) { return std::to_string(std::llround(std::ceil(value))); };
  throw Error(Fault::cannot_run,
              "the network is past the limit of Distance Browsing, which is " + limit +
                  ": an index of its " + text(nodes) + " vertices would take about " +
                  text(minutes) + " min to build, and " + text(megabytes) + " MB",
              "Use algorithm => 'auto', or a smaller part of the network.");
}

std::vector<Node> morton_curve(const Network& network) {
  const std::vector<uint64_t> codes = morton_codes(network);
  std::vector<Node> curve(codes.size());
  std::iota(curve.begin(), curve.end(), 0);
  std::ranges::sort(curve, {}, [&](Node node) { return std::pair(codes[node], node); });
  return curve;
}

void number_chains(const Lists<Node>& neighbours, std::vector<Silc::Place>& places) {
  std::vector<Node> stack;
  for (Node start = 0; start < places.size(); ++start)
    for (stack = {start}; !stack.empty();) {
      const Node node = stack.back();
      stack.pop_back();
      if (neighbours[node].size() != 2 || places[node].chain != none) continue;
      places[node].chain = start;
      stack.insert(stack.end(), neighbours[node].begin(), neighbours[node].end());
    }
}

NodeCost jump(const Graph& graph, const Lists<Node>& neighbours, Node start, const Arc& first) {
  NodeCost at{first.head, first.cost};
  for (Node last = start; neighbours[at.node].size() == 2 && at.node != start;) {
    const std::span<const Node> pair = neighbours[at.node];
    const Node next = pair[0] == last ? pair[1] : pair[0];
    Cost step = unreachable;
    for (const Arc& arc : graph.out[at.node])
      if (arc.head == next) step = std::min(step, arc.cost);
    last = at.node;
    at = {next, at.cost + step};
  }
  return at;
}

// Widens the block's range of cost per metre to include one more target, with margins for rounding
// to float. A target at zero metres does not lower the minimum, and makes the maximum infinite.
void widen(Silc::Block& block, Cost cost, double metres) {
  const double ratio = metres > 0 ? cost / metres : unreachable;
  const bool fits = ratio < FLT_MAX / 2;
  const float low = !fits             ? FLT_MAX / 4
                    : ratio < FLT_MIN ? 0
                                      : static_cast<float>(ratio * 0.999999);
  block.low = std::min(block.low, low);
  block.high = fits ? std::max(block.high, static_cast<float>(ratio * 1.000001)) : INFINITY;
}

std::vector<std::vector<Silc::Block>> colour(Network& network, Direction direction,
                                             const std::vector<Node>& curve) {
  const Graph& graph = network.get<Graph>(direction);
  const Array<Point3>& spots = network.get<StraightLine>().spots;
  const auto forward_arc = [&](Node tail, Node head, const Arc& reversed) {
    const Arc& arc = *std::ranges::find_if(graph.out[tail], [&](const Arc& each) {
      return each.head == head && each.dart == opposite(reversed.dart);
    });
    return static_cast<uint32_t>(&arc - graph.out.items.data());
  };

  Counters counters;
  Dijkstra backward(network.get<Graph>(reverse(direction)), counters);
  std::vector<std::vector<Silc::Block>> blocks(curve.size());
  struct Step {
    const Arc* arc = nullptr;  // of the backward graph
    Node head = none;
  };
  std::vector<Step> first_step;
  struct Open {
    Silc::Block block;
    const Arc* colour;
  };
  std::vector<Open> open(curve.size(), {{0, none, 0, 0}, nullptr});
  std::vector<const Arc*> improved;
  size_t total = 0;
  for (uint32_t place = 0; place < curve.size(); ++place) {
    stop::poll();
    const NodeCost target{curve[place], 0};
    first_step.assign(curve.size(), {});
    for (backward.start({&target, 1}); backward.frontier() != unreachable;) {
      improved.clear();
      const Node head = backward.settle([&](const Arc& arc) { improved.push_back(&arc); }).node;
      for (const Arc* arc : improved) first_step[arc->head] = {arc, head};
    }

    for (Node from = 0; from < curve.size(); ++from) {
      if (from == target.node) continue;
      if (const auto [arc, head] = first_step[from]; open[from].colour != arc) {
        if (place > 0) blocks[from].push_back(open[from].block);
        open[from] = {{place, arc == nullptr ? none : forward_arc(from, head, *arc), FLT_MAX, 0},
                      arc};
        ++total;
      }
      widen(open[from].block, backward.distances()[from],
            std::sqrt(squared_metres(spots[from], spots[target.node])));
    }
    // Refuses as soon as the blocks so far are on course to pass the limit. The extra tenth allows
    // for first targets that make more blocks than the rest.
    const double done = (place + 1.0) / static_cast<double>(curve.size());
    if (static_cast<double>(total) > Silc::most_blocks * std::min(done + 0.1, 1.0))
      refuse(network, std::to_string(Silc::most_blocks) + " quadtree blocks",
             static_cast<double>(total) / done);
  }
  for (Node from = 0; from < curve.size(); ++from) blocks[from].push_back(open[from].block);
  return blocks;
}

}  // namespace

std::vector<uint64_t> morton_codes(const Network& network) {
  const ExtendedArray<Point>& points = network.topology().vertex_points;
  Point least{DBL_MAX, DBL_MAX};
  Point greatest{-DBL_MAX, -DBL_MAX};
  for (Vertex vertex = 0; vertex < points.size(); ++vertex) {
    const Point point = points[vertex];
    least = {std::fmin(least.x, point.x), std::fmin(least.y, point.y)};
    greatest = {std::fmax(greatest.x, point.x), std::fmax(greatest.y, point.y)};
  }
  std::vector<uint64_t> codes(network.node_count());
  for (Node node = 0; node < codes.size(); ++node) {
    const Point point = points[network.search_graph().vertex_of(node)];
    Point low = least;
    Point high = greatest;
    for (int bit = 0; bit < 64; ++bit) {
      const auto axis = bit % 2 == 0 ? &Point::x : &Point::y;
      const double middle = std::midpoint(low.*axis, high.*axis);
      const bool below = point.*axis < middle;
      Point& moved = below ? high : low;
      moved.*axis = middle;
      codes[node] = 2 * codes[node] + (below ? 0 : 1);
    }
  }
  return codes;
}

Cost Silc::least_rate(Node from, Node first, Node last) const {
  const uint32_t own = places[from].on_curve;
  if (places[first].on_curve <= own && own <= places[last].on_curve) return 0;
  Cost least = unreachable;
  for (const Block& each : std::span(&block(from, first), &block(from, last) + 1))
    if (each.arc != none) least = std::min<Cost>(least, each.low);
  return least;
}

Silc Silc::build(Network& network, Direction direction) {
  if (network.node_count() > most_nodes || network.link_count() > most_edges)
    refuse(network,
           std::to_string(most_nodes) + " vertices and " + std::to_string(most_edges) + " edges");

  const std::vector<Node> curve = morton_curve(network);
  const Lists<Node> neighbours = network.neighbours();
  std::vector<Place> places(curve.size());
  for (uint32_t place = 0; place < curve.size(); ++place) places[curve[place]] = {place, none};
  number_chains(neighbours, places);

  const Graph& graph = network.get<Graph>(direction);
  std::vector<NodeCost> jumps;
  for (Node tail = 0; tail < curve.size(); ++tail)
    for (const Arc& arc : graph.out[tail]) {
      stop::poll();
      jumps.push_back(jump(graph, neighbours, tail, arc));
    }

  const auto blocks = colour(network, direction, curve);
  return {std::move(places),
          Lists<Block>::gather(curve.size(),
                               [&](auto emit) {
                                 for (Node from = 0; from < curve.size(); ++from) {
                                   stop::poll();
                                   for (const Block& block : blocks[from]) emit(from, block);
                                 }
                               }),
          std::move(jumps)};
}

}  // namespace roadknn
