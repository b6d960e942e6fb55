#include "core/hierarchy/metric.h"

#include <utility>

namespace roadknn {
namespace {

void lower(ArcCost& arc, Cost up, Cost down) {
  arc = {std::min(arc.up, up), std::min(arc.down, down)};
}

// Makes every arc's cost the true distance between its ends. From the top down, the arcs among a
// node's higher neighbours are true already, and any better way leads through one of those.
void perfect(const Hierarchy& hierarchy, std::vector<ArcCost>& costs) {
  const Array<uint32_t>& first = hierarchy.above.first;
  for (auto low = static_cast<Rank>(hierarchy.above.size()); low-- > 0;) {
    stop::poll();
    for (uint32_t to_middle = first[low]; to_middle < first[low + 1]; ++to_middle) {
      ArcCost middle = costs[to_middle];
      hierarchy.each_triangle(low, to_middle, [&](uint32_t to_high, uint32_t across) {
        const ArcCost top = costs[across];
        const ArcCost high = costs[to_high];
        lower(costs[to_high], costs[to_middle].up + top.up, costs[to_middle].down + top.down);
        lower(middle, high.up + top.down, high.down + top.up);
      });
      costs[to_middle] = middle;
    }
  }
}

Lists<UpArc> useful_arcs(const Hierarchy& hierarchy, const std::vector<ArcCost>& basic,
                         const std::vector<ArcCost>& best, Cost ArcCost::*way) {
  const auto useful = [&](size_t arc) {
    return basic[arc].*way != unreachable && basic[arc].*way == best[arc].*way;
  };
  size_t count = 0;
  for (size_t arc = 0; arc < basic.size(); ++arc) {
    stop::poll();
    count += useful(arc) ? 1 : 0;
  }

  std::vector<uint32_t> first(hierarchy.above.size() + 1);
  std::vector<UpArc> arcs;
  arcs.reserve(count);
  for (Rank low = 0; low < hierarchy.above.size(); ++low) {
    stop::poll();
    for (uint32_t arc = hierarchy.above.first[low]; arc < hierarchy.above.first[low + 1]; ++arc)
      if (const Rank high = hierarchy.above.items[arc]; useful(arc))
        arcs.push_back({basic[arc].*way, high, hierarchy.depth[high]});
    first[low + 1] = static_cast<uint32_t>(arcs.size());
  }
  return {std::move(first), std::move(arcs)};
}

}  // namespace

// Takes the nodes from the bottom up, each as the middle of its lower triangles. A finished
// node waits in the list of its next higher neighbour, so no downward arcs need be stored.
std::vector<ArcCost> customize(const Network& network, const Hierarchy& hierarchy) {
  const auto& [first, head] = hierarchy.above;
  std::vector<ArcCost> costs = filled<ArcCost>(head.size(), {unreachable, unreachable});
  each_link_as_arc(network, hierarchy,
                   [&](uint32_t arc, ArcCost edge) { lower(costs[arc], edge.up, edge.down); });

  struct Waiting {
    Rank first_below = none, next_beside = none;
    uint32_t arc = 0;
  };
  std::vector<Waiting> waiting = filled<Waiting>(hierarchy.above.size());
  const auto wait_on = [&](Rank low, uint32_t arc) {
    if (arc + 1 >= hierarchy.above.first[low + 1]) return;  // the last arc starts no triangle
    waiting[low].arc = arc;
    waiting[low].next_beside = std::exchange(waiting[hierarchy.above.items[arc]].first_below, low);
  };

  std::vector<uint32_t> arc_at_depth(hierarchy.height);
  for (Rank middle = 0; middle < hierarchy.above.size(); ++middle) {
    stop::poll();
    for (uint32_t arc = first[middle]; arc < first[middle + 1]; ++arc)
      arc_at_depth[hierarchy.depth[head[arc]]] = arc;
    for (Rank low = waiting[middle].first_below; low != none;) {
      const auto [unused, next, to_middle] = waiting[low];
      const ArcCost side = costs[to_middle];
      for (uint32_t to_high = to_middle + 1; to_high < first[low + 1]; ++to_high)
        lower(costs[arc_at_depth[hierarchy.depth[head[to_high]]]], side.down + costs[to_high].up,
              side.up + costs[to_high].down);
      wait_on(low, to_middle + 1);
      low = next;
    }
    wait_on(middle, first[middle]);
  }
  return costs;
}

Metric Metric::build(Network& network, Direction) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  const std::vector<ArcCost> basic = customize(network, hierarchy);
  std::vector<ArcCost> best = copy_of(basic);
  perfect(hierarchy, best);

  Metric metric;
  metric.outbound = useful_arcs(hierarchy, basic, best, &ArcCost::up);
  if (!network.costs().symmetric || !network.is_identity())
    metric.inbound = useful_arcs(hierarchy, basic, best, &ArcCost::down);
  return metric;
}

const Metric& Metric::require(Network& network) {
  Hierarchy::require(network);
  return network.get<Metric>();
}

}  // namespace roadknn
