// METIS cannot be cancelled, so a large graph is first made small by merging neighbours, as METIS
// itself would (Karypis and Kumar, 1998). METIS halves the small graph. The separator is then the
// smallest that lies near that boundary in the large one (Sanders and Schulz, 2016).
#include "core/hierarchy/separator.h"

#include <array>
#include <numeric>

#include "core/base/stop.h"
#include "core/graph/metis.h"
#include "core/hierarchy/vertex_cut.h"

namespace roadknn {
namespace {

using metis::Weights;

size_t nodes_and_neighbours(const Lists<Node>& graph) { return graph.size() + graph.items.size(); }

// Gives each node a mate: the free neighbour that is most strongly joined to it for its weight.
// Those left over pair up by a common neighbour, or by having none, so that any graph shrinks by a
// quarter. A node without a mate is its own.
std::vector<Node> match(const Lists<Node>& graph, const Weights& weights) {
  std::vector<Node> mate(graph.size(), none);
  std::vector<Node> waiting_at(graph.size() + 1, none);
  for (Node node = 0; node < graph.size(); ++node) {
    stop::poll();
    if (mate[node] != none) continue;
    Node best = node;
    double strongest = 0;
    for (uint32_t arc = graph.first[node]; arc < graph.first[node + 1]; ++arc) {
      const Node other = graph.items[arc];
      const double strength = static_cast<double>(weights.of_arc(arc)) / weights.of_node(other);
      if (mate[other] != none || strength <= strongest) continue;
      best = other;
      strongest = strength;
    }
    if (best == node) {
      Node& waiting = waiting_at[graph[node].empty() ? graph.size() : graph[node][0]];
      if (waiting != none) best = waiting;
      waiting = best == node ? node : none;
    }
    mate[node] = best;
    mate[best] = node;
  }
  return mate;
}

struct CoarseGraph {
  Lists<Node> graph;
  Weights weights;
  std::vector<Node> of_fine_node;
};

CoarseGraph coarsen(const Lists<Node>& fine, const Weights& fine_weights) {
  const std::vector<Node> mate = match(fine, fine_weights);
  std::vector<Node> merged(fine.size());
  Node count = 0;
  for (Node node = 0; node < fine.size(); ++node)
    merged[node] = mate[node] < node ? merged[mate[node]] : count++;

  std::vector<uint32_t> first{0};
  std::vector<Node> neighbours;
  Weights weights{std::vector<int32_t>(count), {}};
  first.reserve(count + 1);
  neighbours.reserve(fine.items.size());
  weights.arcs.reserve(fine.items.size());
  std::vector<uint32_t> latest_arc_to(count, none);
  const auto absorb = [&](Node node) {
    weights.nodes[merged[node]] += fine_weights.of_node(node);
    for (uint32_t arc = fine.first[node]; arc < fine.first[node + 1]; ++arc) {
      const Node head = merged[fine.items[arc]];
      if (head == merged[node]) continue;
      if (latest_arc_to[head] == none || latest_arc_to[head] < first.back()) {
        latest_arc_to[head] = static_cast<uint32_t>(neighbours.size());
        neighbours.push_back(head);
        weights.arcs.push_back(0);
      }
      weights.arcs[latest_arc_to[head]] += fine_weights.of_arc(arc);
    }
  };
  for (Node node = 0; node < fine.size(); ++node) {
    stop::poll();
    if (mate[node] < node) continue;
    absorb(node);
    if (mate[node] != node) absorb(mate[node]);
    first.push_back(static_cast<uint32_t>(neighbours.size()));
  }
  return {{std::move(first), std::move(neighbours)}, std::move(weights), std::move(merged)};
}

std::vector<int32_t> bisect(const Lists<Node>& graph, const Weights& weights, size_t most) {
  if (nodes_and_neighbours(graph) <= most) return metis::bisect(graph, weights);
  const CoarseGraph coarse = coarsen(graph, weights);
  const std::vector<int32_t> coarse_side = bisect(coarse.graph, coarse.weights, most);
  std::vector<int32_t> side(graph.size());
  for (Node node = 0; node < graph.size(); ++node)
    side[node] = coarse_side[coarse.of_fine_node[node]];
  return side;
}

// Adds to `band` the nodes of one side that touch the other, and then the next nearest, up to a
// share of the side. Returns the places in `band` of its rim: those that may have neighbours on
// their own side outside it.
std::vector<Node> widen_band(const Lists<Node>& graph, const std::vector<int32_t>& side,
                             int32_t which, std::vector<Node>& band) {
  constexpr size_t one_in = 5;
  size_t next = band.size();
  const size_t full = next + static_cast<size_t>(std::ranges::count(side, which)) / one_in;
  std::vector<bool> is_in_band(graph.size());
  const auto add = [&](Node node) {
    if (side[node] != which || is_in_band[node]) return;
    is_in_band[node] = true;
    band.push_back(node);
  };
  for (Node node = 0; node < graph.size(); ++node) {
    stop::poll();
    if (side[node] != which) std::ranges::for_each(graph[node], add);
  }
  for (; next < band.size() && band.size() < full; ++next) {
    stop::poll();
    if (band.size() + graph[band[next]].size() > 2 * full) break;  // a hub
    std::ranges::for_each(graph[band[next]], add);
  }
  std::vector<Node> rim(band.size() - next);
  std::iota(rim.begin(), rim.end(), static_cast<Node>(next));
  return rim;
}

}  // namespace

std::vector<int32_t> find_separator(const Lists<Node>& graph, size_t most_for_metis) {
  if (nodes_and_neighbours(graph) <= most_for_metis) return metis::separate(graph);
  std::vector<int32_t> side = bisect(graph, {}, most_for_metis);

  std::vector<Node> band;
  const std::vector<Node> sources = widen_band(graph, side, 0, band);
  const std::vector<Node> sinks = widen_band(graph, side, 1, band);
  std::vector<Node> scratch(graph.size(), none);
  const std::vector<int32_t> cut =
      minimum_vertex_cut(metis::subgraph(graph, band, scratch), sources, sinks);
  for (size_t i = 0; i < band.size(); ++i) side[band[i]] = cut[i];
  return side;
}

}  // namespace roadknn
