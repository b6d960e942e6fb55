#include "core/indexes/transit_nodes.h"

#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

// The ranks with the most descendants in the elimination tree, in descending order. There are four
// times the square root of all, so the table takes 128 bytes for each node of the network.
std::vector<Rank> choose_transit_nodes(const Hierarchy& hierarchy) {
  const size_t count = hierarchy.rank.size();
  std::vector<uint32_t> descendants(count);
  for (Rank rank = 0; rank < count; ++rank)
    if (const Rank parent = hierarchy.parent(rank); parent != none)
      descendants[parent] += descendants[rank] + 1;

  std::vector<Rank> ranks(count);
  std::iota(ranks.begin(), ranks.end(), 0);
  const auto wanted = std::min(count / 4, static_cast<size_t>(4 * std::sqrt(count)));
  std::ranges::nth_element(ranks, ranks.begin() + static_cast<ptrdiff_t>(wanted), std::greater(),
                           [&](Rank rank) { return std::pair(descendants[rank], rank); });
  ranks.resize(wanted);
  std::ranges::sort(ranks, std::greater());
  return ranks;
}

// A cell is named by the rank of its highest node.
std::vector<uint32_t> cells_below(const Hierarchy& hierarchy, std::span<const Rank> transit) {
  std::vector<uint32_t> of_rank(hierarchy.rank.size());
  for (const Rank rank : transit) of_rank[rank] = none;
  for (auto rank = static_cast<Rank>(of_rank.size()); rank-- > 0;) {
    if (of_rank[rank] == none) continue;
    const Rank parent = hierarchy.parent(rank);
    of_rank[rank] = parent == none || of_rank[parent] == none ? rank : of_rank[parent];
  }
  std::vector<uint32_t> of_node;
  for (const Rank rank : hierarchy.rank) of_node.push_back(of_rank[rank]);
  return of_node;
}

// A node's access nodes are those of its upward neighbours, less any that it can reach as cheaply
// by way of another.
Lists<TransitNodes::Access> find_access_nodes(Network& network, Direction direction,
                                              std::span<const Rank> transit,
                                              const AllPairs& table) {
  using Access = TransitNodes::Access;
  const Array<Rank>& ranks = network.get<Hierarchy>().rank;
  const Lists<UpArc>& arcs = network.get<Metric>().climbing(direction);
  std::vector<std::vector<Access>> of_rank(ranks.size());
  for (uint32_t place = 0; place < transit.size(); ++place) of_rank[transit[place]] = {{place, 0}};

  std::vector<Access> offered;
  size_t total = 0;
  for (auto rank = static_cast<Rank>(ranks.size()); rank-- > 0;) {
    stop::poll();
    std::vector<Access>& kept = of_rank[rank];
    if (!kept.empty()) continue;
    offered.clear();
    for (const UpArc& arc : arcs[rank])
      for (const auto [place, cost] : of_rank[arc.head])
        offered.push_back({place, arc.cost + cost});
    std::ranges::sort(offered, {}, [](Access each) { return std::pair(each.cost, each.transit); });
    for (const Access& next : offered) {
      const auto leads_to_next = [&](const Access& other) {
        return other.cost + table.cost(other.transit, next.transit, direction) <= next.cost;
      };
      if (std::ranges::none_of(kept, leads_to_next)) kept.push_back(next);
    }
    check_limit(total += kept.size(), TransitNodes::most_access_nodes, "access nodes");
  }
  return Lists<Access>::gather(ranks.size(), [&](auto emit) {
    for (Node node = 0; node < ranks.size(); ++node) {
      stop::poll();
      for (const Access& access : of_rank[ranks[node]]) emit(node, access);
    }
  });
}

}  // namespace

TransitNodes TransitNodes::build(Network& network, Direction) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  const std::vector<Rank> transit = choose_transit_nodes(hierarchy);
  TransitNodes index;
  index.table = AllPairs::of(network, transit);
  index.cell = cells_below(hierarchy, transit);
  index.outbound = find_access_nodes(network, Direction::outbound, transit, index.table);
  if (!network.is_symmetric())
    index.inbound = find_access_nodes(network, Direction::inbound, transit, index.table);
  return index;
}

const TransitNodes& TransitNodes::require(Network& network) {
  check_limit(network.node_count(), most_nodes, "vertices for transit node routing");
  Hierarchy::require(network);
  return network.get<TransitNodes>();
}

}  // namespace roadknn
