// Which edges can be reached from which.
#include <map>

#include "core/base/disjoint_sets.h"
#include "core/check/check.h"
#include "core/graph/components.h"

namespace roadknn {
namespace {

constexpr Problem read_as_one_way{
    "error", "edges unreachable because each row is read as one-way",
    "If the rows are two-way streets, register the network with directed => false, or add a "
    "reverse_cost column and register it again."};
constexpr Problem islands{
    "warning", "edges on islands",
    "No open edge joins these to the largest part of the network. A few are normal at a map's "
    "border; many mean that lines do not share a vertex where they meet. Points pass over an "
    "island of fewer than island_size vertices."};
constexpr Problem traps{
    "warning", "edges in one-way traps",
    "There is a way from the main network to these or back, but not both. A few are normal at a "
    "map's border; otherwise check their directions."};
constexpr Problem closed{
    "info", "closed edges",
    "They are closed both ways by a negative, NULL or infinite cost, or have no line to measure."};

// For each vertex, one that stands for all those joined to it, whichever way the edges run.
std::vector<Vertex> weak_components(const Graph& graph) {
  DisjointSets parts(graph.node_count());
  for (Vertex tail = 0; tail < graph.node_count(); ++tail) {
    stop::poll();
    for (const Arc& arc : graph.out[tail]) parts.join(tail, arc.head);
  }
  return std::move(parts).finish();
}

// For each vertex, its weakly and its strongly connected component.
struct StreetComponents {
  static constexpr PartInfo info{"components", Dependency::access};

  static StreetComponents build(Network& network, Direction) {
    const Graph streets = Graph::of_streets(network);
    return {weak_components(streets), std::move(Components(streets).of_node)};
  }

  Array<uint32_t> weak, strong;

  auto fields() { return std::tie(weak, strong); }
};

}  // namespace

std::vector<size_t> cut_off_members(Network& network, std::span<const Position> members,
                                    const Lists<Position>* pois, bool one_way_too) {
  const StreetComponents& components = network.get<StreetComponents>();
  const Array<uint32_t>& component = one_way_too ? components.strong : components.weak;
  const auto components_of = [&](const Position& at) {
    if (!at.inside_edge()) return std::pair(component[at.vertex], component[at.vertex]);
    const Link link = network.topology().links[at.edge];
    return std::pair(component[link.tail], component[link.head]);
  };

  // Members and POIs by component. The meeting place has a POI, then most members, then most POIs.
  std::map<uint32_t, std::pair<size_t, size_t>> counts;
  for (const Position& member : members) {
    const auto [one, other] = components_of(member);
    ++counts[one].first;
    if (other != one) ++counts[other].first;
  }
  for (size_t i = 0; pois != nullptr && i < pois->items.size(); ++i) {
    stop::poll();
    const auto [one, other] = components_of(pois->items[i]);
    ++counts[one].second;
    if (other != one) ++counts[other].second;
  }
  if (pois != nullptr) std::erase_if(counts, [](const auto& at) { return at.second.second == 0; });
  if (counts.empty()) return {};
  const uint32_t meeting =
      std::ranges::max_element(counts, {}, [](const auto& at) { return at.second; })->first;

  std::vector<size_t> apart;
  for (size_t i = 0; i < members.size(); ++i)
    if (const auto [one, other] = components_of(members[i]); one != meeting && other != meeting)
      apart.push_back(i);
  return apart;
}

Mainland::Mainland(const Network& network) {
  const Graph streets = Graph::of_streets(network);
  part_ = weak_components(streets);
  std::vector<uint32_t> sizes(part_.size());
  for (const uint32_t part : part_)
    if (++sizes[part] > joined) {
      joined = sizes[part];
      main_part_ = part;
    }

  Components strong(streets);
  component_ = std::move(strong.of_node);
  for (Vertex vertex = 0; vertex < part_.size(); ++vertex)
    if (is_joined(vertex) && strong.sizes[component_[vertex]] > reachable) {
      main_component_ = component_[vertex];
      reachable = strong.sizes[main_component_];
    }
}

Findings check_connections(const Network& network, const Mainland& mainland, bool one_way_rows) {
  const Topology& topology = network.topology();
  Finding trapped(one_way_rows && mainland.is_mostly_unreachable() ? read_as_one_way : traps);
  Finding apart(islands);
  Finding shut(closed);
  for (Edge edge = 0; edge < topology.edge_count(); ++edge) {
    stop::poll();
    const Link link = topology.links[edge];
    const EdgeCost cost = network.costs().edges[edge];
    if (cost.forward == unreachable && cost.backward == unreachable)
      shut.add_edge(topology, edge);
    else if (!mainland.is_joined(link.tail))
      apart.add_edge(topology, edge);
    else if (!mainland.is_reachable(link.tail) || !mainland.is_reachable(link.head))
      trapped.add_edge(topology, edge);
  }
  return {trapped, apart, shut};
}

}  // namespace roadknn
