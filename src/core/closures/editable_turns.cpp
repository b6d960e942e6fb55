#include "core/closures/editable_turns.h"

#include <map>
#include <set>

namespace roadknn {
namespace {

// A U-turn takes the room of a turn that has gone from its junction. Inbound, its arc is listed at
// the next junction, where none need have gone.
constexpr size_t spare_inbound_arcs = 2;

EditableLists<Arc> copy_with_room(Network& open, Direction direction, size_t spare) {
  const Graph graph = private_graph(open, direction);
  const SearchGraph& nodes = open.search_graph();
  std::vector<uint32_t> first{0};
  std::vector<Arc> arcs;
  first.reserve(graph.node_count() + 1);
  arcs.reserve(graph.out.items.size() + spare * open.topology().vertex_count());
  for (Node node = 0; node < graph.node_count(); ++node) {
    stop::poll();
    for (const Arc& arc : graph.out[node]) arcs.push_back(arc);
    if (node + 1 == nodes.first_node[nodes.vertices[node] + 1])
      arcs.insert(arcs.end(), spare, idle_arc(node));
    first.push_back(static_cast<uint32_t>(arcs.size()));
  }
  return {EditableArray(std::move(first)), EditableArray(std::move(arcs))};
}

std::vector<Turn> turns_at(const SearchGraph& graph, Vertex vertex) {
  std::vector<Turn> turns;
  for (const Node node : graph.nodes_at(vertex))
    for (const SearchGraph::Transition& transition : graph.transitions[node])
      turns.push_back({node, transition.head, transition.dart, graph.cost_of(transition)});
  return turns;
}

}  // namespace

EditableTurns::EditableTurns(std::shared_ptr<Network> open, std::span<const EdgeCost> costs)
    : open_(std::move(open)),
      before_(open_->search_graph()),
      costs_(costs),
      lister_(TurnLister::make(open_->topology(), costs, open_->turn_rules())),
      transitions_{EditableArray(before_.transitions.first),
                   EditableArray(before_.transitions.items)},
      turn_costs_(before_.turn_costs),
      after_(before_.after),
      graphs_{copy_with_room(*open_, Direction::outbound, 0),
              copy_with_room(*open_, Direction::inbound, spare_inbound_arcs)} {}

bool EditableTurns::close(std::span<const Edge> edges) {
  transitions_.restore();
  turn_costs_.restore();
  after_.restore();
  for (EditableLists<Arc>& graph : graphs_) graph.restore();
  added_.clear();
  removed_.clear();

  const Topology& topology = open_->topology();
  std::map<Vertex, Dart> ends;  // each with a closed dart that leaves it
  for (const Edge edge : edges)
    for (const Dart dart : {dart_of(edge, true), dart_of(edge, false)}) {
      after_.set(dart, none);
      ends.emplace(topology.tail_of(dart), dart);
    }
  for (const auto& [vertex, dart] : ends)
    if (!relist_turns(vertex, dart) || !relist_arcs(vertex, Direction::outbound)) return false;

  std::set<Vertex> heads;
  for (const std::vector<Turn>* turns : {&added_, &removed_})
    for (const Turn& turn : *turns) heads.insert(before_.vertices[turn.head]);
  return std::ranges::all_of(heads,
                             [&](Vertex head) { return relist_arcs(head, Direction::inbound); });
}

bool EditableTurns::relist_turns(Vertex vertex, Dart closed) {
  stop::poll();
  std::optional<std::vector<Turn>> turns = lister_->turns_at(vertex);
  if (!turns) return false;
  std::vector<std::pair<Node, SearchGraph::Transition>> entries;
  for (const Turn& turn : *turns) entries.push_back({turn.tail, {turn.head, turn.dart}});
  const Node begin = before_.first_node[vertex], end = before_.first_node[vertex + 1];
  if (!transitions_.replace(begin, end, entries, {end - 1, closed})) return false;

  for (size_t at = transitions_.first[begin]; const Turn& turn : *turns) {
    if (!before_.turn_costs.empty())
      turn_costs_.set(at++, turn.cost);
    else if (turn.cost != 0)
      return false;
  }
  note_changes(vertex, std::move(*turns));
  return true;
}

void EditableTurns::note_changes(Vertex vertex, std::vector<Turn> turns) {
  std::vector<Turn> old = turns_at(before_, vertex);
  std::ranges::sort(old);
  std::ranges::sort(turns);
  std::ranges::set_difference(turns, old, std::back_inserter(added_));
  std::ranges::set_difference(old, turns, std::back_inserter(removed_));
}

// The arcs that Graph::build() would list at the vertex.
bool EditableTurns::relist_arcs(Vertex vertex, Direction direction) {
  stop::poll();
  const SearchGraph graph = search_graph();
  const bool outbound = direction == Direction::outbound;
  std::vector<std::pair<Node, Arc>> entries;
  for (const Dart dart : graph.darts_from[vertex]) {
    const Dart travelled = outbound ? dart : opposite(dart);
    const Cost cost = costs_[edge_of(dart)].of(is_forward(travelled));
    if (cost == unreachable) continue;
    for (const Node tail : graph.nodes_at(open_->topology().tail_of(travelled)))
      for (const SearchGraph::Transition& turn : graph.transitions[tail])
        if (turn.dart == travelled && turn.head != tail)
          entries.push_back({outbound ? tail : turn.head,
                             {graph.cost_of(turn) + cost, outbound ? turn.head : tail, dart}});
  }
  std::ranges::stable_sort(entries, {}, &std::pair<Node, Arc>::first);
  const Node begin = graph.first_node[vertex], end = graph.first_node[vertex + 1];
  return graphs_[static_cast<size_t>(direction)].replace(begin, end, entries, idle_arc(end - 1));
}

SearchGraph EditableTurns::search_graph() const {
  return {transitions_.view(),
          turn_costs_.view(),
          view_of(before_.vertices),
          view_of(before_.first_node),
          after_.view(),
          {view_of(before_.darts_from.first), view_of(before_.darts_from.items)}};
}

const LegalReach& EditableTurns::open_reach() {
  if (!open_reach_)
    open_reach_.emplace(*open_, private_graph(*open_, Direction::outbound), AllNodes());
  return *open_reach_;
}

}  // namespace roadknn
