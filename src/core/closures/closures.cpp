#include "core/closures/closures.h"

#include <bit>

#include "core/closures/islands.h"
#include "core/closures/new_turns.h"

namespace roadknn {
namespace {

template <class T>
void sort_distinct(std::vector<T>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

std::vector<Edge> edges_of(const Topology& topology, std::span<const Row> rows) {
  std::vector<Edge> edges;
  for (const Row row : rows)
    for (Edge edge = topology.first_edge(row); edge < topology.first_edge(row + 1); ++edge)
      edges.push_back(edge);
  return edges;
}

// Whether the remaining rows would have a vertex there. A bare line that only passes has none.
bool keeps_vertex(const Network& network, const Workspace& workspace, Vertex vertex) {
  const Topology& topology = network.topology();
  std::vector<Edge> edges;
  for (const Edge edge : workspace.edges_at(vertex))
    if (network.has_row(topology.piece(edge).row)) edges.push_back(edge);
  const bool only_passes = edges.size() == 2 && edges[0] + 1 == edges[1] &&
                           topology.piece(edges[0]).row == topology.piece(edges[1]).row &&
                           topology.links[edges[0]].head == vertex &&
                           topology.links[edges[1]].tail == vertex;
  return !edges.empty() && !only_passes;
}

std::vector<Vertex> lost_vertices(const Network& network, const Workspace& workspace) {
  const Topology& topology = network.topology();
  std::vector<Vertex> lost;
  for (const Edge edge : workspace.closed())
    for (const Vertex end : {topology.links[edge].tail, topology.links[edge].head})
      if (!keeps_vertex(network, workspace, end)) lost.push_back(end);
  sort_distinct(lost);
  return lost;
}

// The closed edges, those that points no longer snap to, and those that a new U-turn leads onto.
// Nothing if a place on another edge may have moved too:
//
// - The nearest line, closed or not, decides how far a point with a height looks for its floor.
// - An outline has an entrance where it crosses an island's street, which may snap to the mainland.
// - When only islands are left, points snap to those.
std::optional<std::vector<Edge>> lost_edges(Network& network, const Workspace& workspace) {
  std::vector<Edge> lost = workspace.closed();
  for (const Turn& turn : network.peek<NewTurns>()->turns) lost.push_back(edge_of(turn.dart));
  if (!network.topology().layout.has_geometry) return lost;
  const Snappable& open = network.closure()->open->get<Snappable>();
  const auto is_on_island = [&](Edge edge) {
    return !open.with_islands.empty() && flags::is_set(open.with_islands.data(), edge) &&
           !flags::is_set(open.edges.data(), edge);
  };
  if (!network.topology().point_heights.empty() ||
      std::ranges::any_of(workspace.closed(), is_on_island))
    return {};

  const Array<flags::Word>& before = open.edges;
  const Array<flags::Word>& after = network.get<Snappable>().edges;
  for (size_t word = 0; word < before.size(); ++word) {
    if ((after[word] & ~before[word]) != 0) return {};
    for (flags::Word gone = before[word] & ~after[word]; gone != 0; gone &= gone - 1)
      lost.push_back(static_cast<Edge>(64 * word + static_cast<size_t>(std::countr_zero(gone))));
  }
  return lost;
}

// The POIs that lie on a lost edge, on its twin or at one of its ends, and some of their
// neighbours.
std::vector<Poi> pois_near(PoiLayer& layer, std::span<const Edge> lost) {
  const Topology& topology = layer.network().topology();
  const Placement& placement = layer.get<Placement>();
  std::vector<Poi> pois;
  for (const Edge edge : lost) {
    stop::poll();
    for (const Placement::OnEdge& on : placement.on_edge[std::min(edge, topology.twin(edge))])
      pois.push_back(on.poi);
    if (!layer.network().is_identity()) continue;  // a vertex is then a point of its edges
    for (const Vertex end : {topology.links[edge].tail, topology.links[edge].head})
      for (const Targets::Entrance& entrance : layer.get<Targets>().at[end])
        pois.push_back(entrance.poi);
  }
  sort_distinct(pois);
  return pois;
}

void adopt_parts(Network& network, const Workspace& workspace) {
  const EditableTurns* turns = workspace.turns();
  if (turns != nullptr) network.adopt(turns->search_graph());
  network.adopt(NewTurns{turns != nullptr ? std::vector(turns->added()) : std::vector<Turn>()});
  for (const Direction direction : {Direction::outbound, Direction::inbound})
    network.adopt(workspace.graph(direction), direction);
  if (network.topology().layout.has_geometry)
    if (std::optional<Snappable> snappable = snappable_after_closure(network, workspace))
      network.adopt(std::move(*snappable));
}

}  // namespace

// A workspace is in use for as long as a network that was made in it.
std::shared_ptr<Workspace> Closures::free_workspace(const std::shared_ptr<Network>& open) {
  for (const std::shared_ptr<Workspace>& workspace : workspaces_)
    if (workspace.use_count() == 1 && workspace->is_for(*open)) return workspace;
  constexpr size_t most_kept = 2;
  std::erase_if(workspaces_, [&](const auto& workspace) { return !workspace->is_for(*open); });
  auto workspace = std::make_shared<Workspace>(open);
  if (workspaces_.size() < most_kept) workspaces_.push_back(workspace);
  return workspace;
}

std::shared_ptr<Network> Closures::network_without(const std::shared_ptr<Network>& open,
                                                   std::vector<Row> rows) {
  if (rows.empty()) return open;
  sort_distinct(rows);
  if (last_network_ && last_network_->closure()->open == open &&
      last_network_->closure()->rows == rows)
    return last_network_;
  last_network_ = nullptr;
  last_open_index_ = last_index_ = nullptr;

  const std::shared_ptr<Workspace> workspace = free_workspace(open);
  const bool has_graphs = workspace->close(*open, edges_of(open->topology(), rows));
  const auto closure = std::make_shared<Closure>(Closure{open, std::move(rows), {}, {}, workspace});
  std::shared_ptr<Network> network = Network::with_closure(closure, workspace->costs());
  closure->lost_vertices = lost_vertices(*network, *workspace);
  if (has_graphs) {
    adopt_parts(*network, *workspace);
    closure->lost_edges = lost_edges(*network, *workspace);
  }
  return last_network_ = network;
}

std::shared_ptr<PoiIndex> Closures::poi_index_on(const std::shared_ptr<Network>& network,
                                                 const std::shared_ptr<PoiIndex>& open) {
  if (network.get() == &open->network()) return open;
  if (network->closure() == nullptr)
    return std::make_shared<PoiIndex>(network, open->pois().private_copy({}));
  const bool is_last = network == last_network_;
  if (is_last && open == last_open_index_) return last_index_;

  const std::optional<std::vector<Edge>>& lost = network->closure()->lost_edges;
  const std::shared_ptr<PoiLayer>& base = open->layers().base;
  std::vector<Poi> displaced = lost ? pois_near(*base, *lost) : std::vector<Poi>();
  const std::shared_ptr<PoiVersion> pois = open->pois().private_copy(displaced);
  auto index = std::make_shared<PoiIndex>(
      network, pois,
      lost ? std::make_shared<PoiLayer>(network, base, std::move(displaced)) : nullptr);
  if (is_last) std::tie(last_open_index_, last_index_) = std::tie(open, index);
  return index;
}

std::vector<Edge> edges_in_box(Network& network, Point low, Point high) {
  const Point middle{(low.x + high.x) / 2, (low.y + high.y) / 2};
  const auto per_half = [](double from, double to) {
    return 1 / ((to - from) / 2 + 1e-9 * std::max({std::abs(from), std::abs(to), 1.0}));
  };
  std::vector<Edge> edges;
  Segments(network).each_within(middle, {per_half(low.x, high.x), per_half(low.y, high.y)}, 1,
                                [&](Edge edge, uint32_t) {
                                  if (network.has_row(network.topology().piece(edge).row))
                                    edges.push_back(edge);
                                });
  sort_distinct(edges);
  return edges;
}

}  // namespace roadknn
