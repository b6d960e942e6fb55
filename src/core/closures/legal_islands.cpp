// Finds the nodes for which a closure changes LegalReach.
//
// Call a node *safe* if it was reached on the open network, and is reached now from a large
// component of the neighbourhood alone. We walk on from the head of every turn that was added or
// removed, and stop at safe nodes. A node that the walk does not meet is reached exactly if it was
// before: any path to it over a changed turn, old or new, passes a safe node after the last such
// turn. The nodes of the walk are then decided from those. Leading back is the same in reverse.
//
// The neighbourhood need not hold a large component. Its largest will do, if that was part of one
// that is large even without the neighbourhood: when both walks end inside, all the rest of that
// one is still reached from it and leads back to it.
#include <map>
#include <set>
#include <utility>

#include "core/closures/islands.h"

namespace roadknn {
namespace {

// Outbound, whether nodes are reached; inbound, whether they lead back.
class Connection {
 public:
  Connection(const Network& network, const Workspace& workspace, const Neighbourhood& around,
             Direction direction)
      : graph_(network.search_graph()),
        around_(around),
        turns_(*workspace.turns()),
        before_(turns_.open_reach()),
        direction_(direction) {}

  // The walk starts from the nodes `waiting` too. False if it leaves the neighbourhood.
  bool update(const LocalNodes& nodes, const LegalReach& local, std::vector<Node> waiting) {
    const Graph ahead = turns_.graph(direction_), behind = turns_.graph(reverse(direction_));
    for (const std::vector<Turn>* turns : {&turns_.added(), &turns_.removed()})
      for (const Turn& turn : *turns)
        waiting.push_back(direction_ == Direction::outbound ? turn.head : turn.tail);
    while (!waiting.empty()) {
      const Node node = take(waiting);
      const uint32_t index = nodes.index_of(node);
      if (index == none) return false;
      if (holds(local, index) && holds(before_, node)) continue;
      if (!around_.is_inner(graph_.vertices[node])) return false;
      if (!walked_.emplace(node, false).second) continue;
      for (const Arc& arc : ahead.out[node]) waiting.push_back(arc.head);
    }

    for (const Node node : std::views::keys(walked_))
      if (holds(local, nodes.index_of(node)) ||
          std::ranges::any_of(behind.out[node], [&](const Arc& arc) { return (*this)(arc.head); }))
        waiting.push_back(node);
    while (!waiting.empty()) {
      const auto entry = walked_.find(take(waiting));
      if (entry == walked_.end() || std::exchange(entry->second, true)) continue;
      for (const Arc& arc : ahead.out[entry->first]) waiting.push_back(arc.head);
    }
    return true;
  }

  bool operator()(Node node) const {
    const auto entry = walked_.find(node);
    return entry != walked_.end() ? entry->second : holds(before_, node);
  }

  template <class Visit>
  void each_changed_node(Visit visit) const {
    for (const auto& [node, now] : walked_)
      if (now != holds(before_, node)) visit(node);
  }

 private:
  static Node take(std::vector<Node>& waiting) {
    stop::poll();
    const Node node = waiting.back();
    waiting.pop_back();
    return node;
  }

  bool holds(const LegalReach& reach, uint32_t index) const {
    return direction_ == Direction::outbound ? reach.is_reached(index) : reach.leads_back(index);
  }

  const SearchGraph& graph_;
  const Neighbourhood& around_;
  EditableTurns& turns_;
  const LegalReach& before_;
  Direction direction_;
  std::map<Node, bool> walked_;
};

}  // namespace

IslandChanges legal_island_changes(Network& network, const Workspace& workspace,
                                   const Neighbourhood& around) {
  const Topology& topology = network.topology();
  const SearchGraph& graph = network.search_graph();
  const LocalNodes nodes(network, around);
  const LegalReach local(network, nodes.part_of(workspace.graph(Direction::outbound)), nodes, true);
  const LegalReach& before = workspace.turns()->open_reach();
  const size_t island_size = topology.layout.island_size;
  bool has_large = local.largest_component() >= island_size;
  for (uint32_t index = 0; index < nodes.size() && !has_large; ++index)
    has_large = local.is_reached(index) && local.leads_back(index) &&
                before.component_size(nodes.node_at(index)) >= island_size + around.size();
  if (!has_large) return {};

  Connection is_reached(network, workspace, around, Direction::outbound);
  Connection leads_back(network, workspace, around, Direction::inbound);
  std::vector<Node> uncounted;  // their components have shrunk, even if they have lost no turn
  for (const Vertex vertex : uncounted_vertices(network))
    std::ranges::copy(graph.nodes_at(vertex), std::back_inserter(uncounted));
  if (!is_reached.update(nodes, local, uncounted) || !leads_back.update(nodes, local, uncounted))
    return {};

  std::set<Vertex> vertices(around.closed_ends().begin(), around.closed_ends().end());
  for (const Connection* connection : {&is_reached, &leads_back})
    connection->each_changed_node([&](Node node) { vertices.insert(graph.vertices[node]); });

  const auto is_connected = [&](Edge edge) {
    bool found = false;
    for (const Vertex end : {topology.links[edge].tail, topology.links[edge].head})
      for (const Node node : graph.nodes_at(end))
        if (is_reached(node))
          each_connected_edge(network, node, std::cref(leads_back),
                              [&](Edge other) { found = found || other == edge; });
    return found;
  };
  std::vector<IslandChange> changes;
  for (const Vertex vertex : vertices) {
    stop::poll();
    for (const Edge edge : workspace.edges_at(vertex))
      changes.push_back({edge, is_connected(edge)});
  }
  return changes;
}

}  // namespace roadknn
