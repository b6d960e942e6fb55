// One backward search for each target, in the order of the curve, extends every vertex's last block
// or starts another. The first arcs towards one target thus form a tree, and following them cannot
// go round in circles, whatever ties, zero costs and rounding there are.
#include "core/indexes/silc.h"

#include <cfloat>
#include <numeric>

#include "core/base/error.h"
#include "core/search/dijkstra.h"
#include "core/search/straight_line.h"

namespace roadknn {
namespace {

// The forecasts are scaled from road networks, which have about n^1.5 / 2 blocks.
[[noreturn]] void refuse(const Topology& topology, const std::string& limit, double blocks = 0) {
  const auto vertices = static_cast<double>(topology.vertex_count());
  const auto edges = static_cast<double>(topology.edge_count());
  const double minutes = 30e-9 * vertices * (vertices + edges) / 60;
  const double megabytes =
      std::max(blocks, std::pow(vertices, 1.5) / 2) * sizeof(Silc::Block) / 1e6;
  const auto text = [](double value) { return std::to_string(std::llround(std::ceil(value))); };
  throw Error(Fault::cannot_run,
              "the network is past the limit of algorithm \"disbrw\", which is " + limit +
                  ": an index of its " + text(vertices) + " vertices would take about " +
                  text(minutes) + " min to build, and " + text(megabytes) + " MB",
              "Use algorithm => 'auto', or a smaller part of the network.");
}

// Splits the vertices as a quadtree does, by x and y in turn, which orders them as Morton did.
void order_on_curve(std::span<Vertex> vertices, const Array<Point>& points, Point low, Point high,
                    int depth) {
  if (vertices.size() < 2 || depth == 64) return;
  const auto axis = depth % 2 == 0 ? &Point::x : &Point::y;
  const double middle = std::midpoint(low.*axis, high.*axis);
  const auto upper = std::ranges::stable_partition(
      vertices, [&](Vertex vertex) { return points[vertex].*axis < middle; });
  Point lower_high = high;
  Point upper_low = low;
  lower_high.*axis = upper_low.*axis = middle;
  order_on_curve({vertices.begin(), upper.begin()}, points, low, lower_high, depth + 1);
  order_on_curve(upper, points, upper_low, high, depth + 1);
}

std::vector<Vertex> curve_through(const Array<Point>& points) {
  Point low{DBL_MAX, DBL_MAX};
  Point high{-DBL_MAX, -DBL_MAX};
  for (const Point point : points) {
    low = {std::fmin(low.x, point.x), std::fmin(low.y, point.y)};
    high = {std::fmax(high.x, point.x), std::fmax(high.y, point.y)};
  }
  std::vector<Vertex> curve(points.size());
  std::iota(curve.begin(), curve.end(), 0);
  order_on_curve(curve, points, low, high, 0);
  return curve;
}

void number_chains(const Lists<Vertex>& neighbours, std::vector<Silc::Place>& places) {
  std::vector<Vertex> stack;
  for (Vertex start = 0; start < places.size(); ++start)
    for (stack = {start}; !stack.empty();) {
      const Vertex vertex = stack.back();
      stack.pop_back();
      if (neighbours[vertex].size() != 2 || places[vertex].chain != none) continue;
      places[vertex].chain = start;
      stack.insert(stack.end(), neighbours[vertex].begin(), neighbours[vertex].end());
    }
}

End jump(const Graph& graph, const Lists<Vertex>& neighbours, Vertex start, const Arc& first) {
  End end{first.head, first.cost};
  for (Vertex last = start; neighbours[end.vertex].size() == 2 && end.vertex != start;) {
    const std::span<const Vertex> pair = neighbours[end.vertex];
    const Vertex next = pair[0] == last ? pair[1] : pair[0];
    Cost step = unreachable;
    for (const Arc& arc : graph.out[end.vertex])
      if (arc.head == next) step = std::min(step, arc.cost);
    last = end.vertex;
    end = {next, end.cost + step};
  }
  return end;
}

// The margins are more than a float rounds by. Vertices in one spot say nothing of the ratio from
// below, and unbound it from above.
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
                                             const std::vector<Vertex>& curve) {
  const Graph& graph = network.get<Graph>(direction);
  const Array<Point3>& spots = network.get<StraightLine>().spots;
  const auto arc_along = [&](Vertex tail, Edge edge) {
    const Arc& arc = *std::ranges::find(graph.out[tail], edge, &Arc::edge);
    return static_cast<uint32_t>(&arc - graph.out.items.data());
  };

  Counters counters;
  Dijkstra backward(network.get<Graph>(reverse(direction)), counters);
  std::vector<std::vector<Silc::Block>> blocks(curve.size());
  std::vector<Edge> first_edge;
  struct Open {
    Silc::Block block;
    Edge colour;
  };
  std::vector<Open> open(curve.size(), {{0, none, 0, 0}, none});
  size_t total = 0;
  for (uint32_t place = 0; place < curve.size(); ++place) {
    stop::poll();
    const End target{curve[place], 0};
    first_edge.assign(curve.size(), none);
    for (backward.start({&target, 1}); backward.frontier() != unreachable;)
      backward.settle([&](const Arc& arc) { first_edge[arc.head] = arc.edge; });

    for (Vertex from = 0; from < curve.size(); ++from) {
      if (from == target.vertex) continue;
      if (const Edge edge = first_edge[from]; open[from].colour != edge) {
        if (place > 0) blocks[from].push_back(open[from].block);
        open[from] = {{place, edge == none ? none : arc_along(from, edge), FLT_MAX, 0}, edge};
        ++total;
      }
      widen(open[from].block, backward.distances()[from],
            std::sqrt(squared_metres(spots[from], spots[target.vertex])));
    }
    // Blocks that come too fast are refused at once. The head start is for an uneven beginning.
    const double done = (place + 1.0) / static_cast<double>(curve.size());
    if (static_cast<double>(total) > Silc::most_blocks * std::min(done + 0.1, 1.0))
      refuse(network.topology(), std::to_string(Silc::most_blocks) + " quadtree blocks",
             static_cast<double>(total) / done);
  }
  for (Vertex from = 0; from < curve.size(); ++from) blocks[from].push_back(open[from].block);
  return blocks;
}

}  // namespace

Silc Silc::build(Network& network, Direction direction) {
  const Topology& topology = network.topology();
  if (topology.vertex_count() > most_vertices || topology.edge_count() > most_edges)
    refuse(topology, std::to_string(most_vertices) + " vertices and " + std::to_string(most_edges) +
                         " edges");

  const std::vector<Vertex> curve = curve_through(topology.vertex_points);
  const Lists<Vertex> neighbours = topology.neighbours();
  std::vector<Place> places(curve.size());
  for (uint32_t place = 0; place < curve.size(); ++place) places[curve[place]] = {place, none};
  number_chains(neighbours, places);

  const Graph& graph = network.get<Graph>(direction);
  std::vector<End> jumps;
  for (Vertex tail = 0; tail < curve.size(); ++tail)
    for (const Arc& arc : graph.out[tail]) {
      stop::poll();
      jumps.push_back(jump(graph, neighbours, tail, arc));
    }

  const auto blocks = colour(network, direction, curve);
  return {std::move(places),
          Lists<Block>::gather(curve.size(),
                               [&](auto emit) {
                                 for (Vertex from = 0; from < curve.size(); ++from) {
                                   stop::poll();
                                   for (const Block& block : blocks[from]) emit(from, block);
                                 }
                               }),
          std::move(jumps)};
}

}  // namespace roadknn
