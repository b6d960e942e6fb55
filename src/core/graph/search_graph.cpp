// The rules of the road are all applied in this file, by Expander::follow(). First the states are
// found, by starting a route on every open dart and going on until no new state appears. Then they
// are numbered by vertex, and each one's turns are written down.
#include "core/graph/search_graph.h"

#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/graph/turn_lister.h"
#include "core/graph/turn_matcher.h"

namespace roadknn {
namespace {

// A route is some local-only edges, then some others, then some local-only ones.
enum class Stage : uint8_t { leaving, through, arriving };

// All that the rules need to know of a route so far.
struct RouteState {
  Vertex vertex;
  Dart last;  // `none` where no rule asks which dart it was
  TurnMatcher::State begun;
  Stage stage;

  bool is_usual() const { return begun == 0 && stage == Stage::through; }
  auto operator<=>(const RouteState&) const = default;
};

class Expander : public TurnLister {
 public:
  Expander(const Topology& topology, std::span<const EdgeCost> edges, const TurnRules& rules)
      : topology_(topology),
        edges_(edges),
        matcher_(topology, rules),
        darts_from_(topology.darts_by_tail()),
        usual_node_(filled(2 * edges.size() + topology.vertex_count(), none)) {}

  SearchGraph finish() {
    const size_t most_transitions = check_size();
    find_states();
    SearchGraph graph;
    number_states(graph);
    add_transitions(graph, most_transitions);
    std::vector<Node> after = filled(2 * edges_.size(), none);
    for (Dart dart = 0; dart < after.size(); ++dart) {
      stop::poll();
      if (is_open(dart)) after[dart] = node_of(first_state(dart));
    }
    graph.after = std::move(after);
    graph.darts_from = std::move(darts_from_);
    return graph;
  }

  void number_nodes() {
    find_states();
    SearchGraph unused;
    number_states(unused);
  }

  // No route is in a state whose last dart has closed, so such a node has no turns.
  std::optional<std::vector<Turn>> turns_at(Vertex vertex) override {
    std::vector<Turn> turns;
    bool has_all_nodes = true;
    each_state_at(vertex, other_nodes_.lower_bound({vertex, 0, 0, Stage::leaving}),
                  [&](const RouteState& from) {
                    if (from.last != none && !is_open(from.last)) return;
                    for (const Dart dart : darts_from_[vertex])
                      follow(from, dart, [&](const RouteState& next, Cost cost) {
                        has_all_nodes = has_all_nodes && has_node(next);
                        if (has_all_nodes)
                          turns.push_back({node_of(from), node_of(next), dart, cost});
                      });
                  });
    if (!has_all_nodes) return {};
    return turns;
  }

 private:
  using OtherNodes = std::map<RouteState, Node>;

  Row row_of(Dart dart) const { return topology_.piece(edge_of(dart)).row; }
  bool is_local(Dart dart) const { return topology_.is_local_only(row_of(dart)); }
  bool is_open(Dart dart) const {
    return edges_[edge_of(dart)].of(is_forward(dart)) != unreachable;
  }

  // Calls visit(state, cost) for the turn from a state onto a dart, unless that is illegal.
  template <class Visit>
  void follow(const RouteState& from, Dart dart, Visit visit) {
    if (!is_open(dart) || (from.stage == Stage::arriving && !is_local(dart))) return;
    const Stage stage = !is_local(dart)                ? Stage::through
                        : from.stage == Stage::leaving ? Stage::leaving
                                                       : Stage::arriving;
    TurnMatcher::Step step{from.begun, 0};
    if (from.last != none) {
      // Going on to the next piece of a bare line is no turn: it is still the same row.
      const bool same_row =
          row_of(dart) == row_of(from.last) && edge_of(dart) != edge_of(from.last);
      if (!same_row) step = matcher_.turn(from.begun, row_of(from.last), from.vertex, row_of(dart));
      if (is_u_turn(from.last, dart)) step.cost += u_turn_cost(from);
    }
    if (step.cost != unreachable) visit(state_after(dart, step.state, stage), step.cost);
  }

  // Twins are one street, drawn in opposite directions.
  bool is_u_turn(Dart from, Dart to) const {
    return to == opposite(from) ||
           (edge_of(to) == topology_.twin(edge_of(from)) && is_forward(to) == is_forward(from));
  }

  Cost u_turn_cost(const RouteState& from) const {
    if (topology_.layout.u_turn_cost != unreachable) return topology_.layout.u_turn_cost;
    const auto goes_on = [&](Dart dart) { return is_open(dart) && !is_u_turn(from.last, dart); };
    return std::ranges::any_of(darts_from_[from.vertex], goes_on) ? unreachable : 0;
  }

  RouteState state_after(Dart dart, TurnMatcher::State begun, Stage stage) const {
    const bool dart_matters =
        topology_.layout.u_turn_cost > 0 || begun != 0 || matcher_.begins_a_rule(row_of(dart));
    return {topology_.head_of(dart), dart_matters ? dart : none, begun, stage};
  }

  RouteState first_state(Dart dart) const {
    return state_after(dart, 0, is_local(dart) ? Stage::leaving : Stage::through);
  }

  // Nearly all states are *usual*: on a through road, and in the middle of no rule. Those are found
  // by index, and the others in a map. The node is `none` for a state that has not been found.
  Node& node_of(const RouteState& state) {
    if (!state.is_usual()) return other_nodes_.try_emplace(state, none).first->second;
    return usual_node_[state.last != none ? state.last : 2 * edges_.size() + state.vertex];
  }

  bool has_node(const RouteState& state) {
    return state.is_usual() ? node_of(state) != none : other_nodes_.contains(state);
  }

  // Calls visit(state) for the states found so far at a vertex. `other` is the first in the map
  // that is not at an earlier vertex, and the result is the same for the next vertex.
  template <class Visit>
  OtherNodes::iterator each_state_at(Vertex vertex, OtherNodes::iterator other, Visit visit) {
    if (usual_node_[2 * edges_.size() + vertex] != none)
      visit(RouteState{vertex, none, 0, Stage::through});
    for (const Dart dart : darts_from_[vertex])
      if (usual_node_[opposite(dart)] != none)
        visit(RouteState{vertex, opposite(dart), 0, Stage::through});
    for (; other != other_nodes_.end() && other->first.vertex == vertex; ++other)
      visit(other->first);
    return other;
  }

  // The same for all vertices, in ascending order.
  template <class Visit>
  void each_state(Visit visit) {
    auto other = other_nodes_.begin();
    for (Vertex vertex = 0; vertex < darts_from_.size(); ++vertex) {
      stop::poll();
      other = each_state_at(vertex, other, visit);
    }
  }

  // Where the last dart always matters, a junction has nearly the square of its degree in turns, so
  // one hub can have too many. Returns about how many there are.
  size_t check_size() const {
    const bool by_dart = topology_.layout.u_turn_cost > 0;
    size_t transitions = 0;
    for (Vertex vertex = 0; vertex < darts_from_.size(); ++vertex)
      transitions += darts_from_[vertex].size() * (by_dart ? darts_from_[vertex].size() : 1);
    check_limit(transitions, limits::edges, "turns in a network");
    return transitions;
  }

  void find_states() {
    const auto is_new = [&](const RouteState& state) {
      if (std::exchange(node_of(state), 0) != none) return false;
      check_limit(++node_count_, limits::vertices, "nodes in the search graph of a network");
      return true;
    };
    for (Dart dart = 0; dart < 2 * edges_.size(); ++dart) {
      stop::poll();
      if (is_open(dart)) is_new(first_state(dart));
    }

    // Only local-only streets and long rules lead to states in which no route starts.
    if (topology_.row_local_only.empty() && !matcher_.has_long_rules()) return;
    std::vector<RouteState> waiting;
    each_state([&](const RouteState& state) { waiting.push_back(state); });
    while (!waiting.empty()) {
      stop::poll();
      const RouteState from = waiting.back();
      waiting.pop_back();
      for (const Dart dart : darts_from_[from.vertex])
        follow(from, dart, [&](const RouteState& next, Cost) {
          if (is_new(next)) waiting.push_back(next);
        });
    }
  }

  // Vertices are numbered along the roads, so this keeps neighbouring nodes close in memory too.
  void number_states(SearchGraph& graph) {
    std::vector<Vertex> vertices;
    vertices.reserve(node_count_);
    std::vector<Node> first_node(darts_from_.size() + 1);
    each_state([&](const RouteState& state) {
      node_of(state) = static_cast<Node>(vertices.size());
      vertices.push_back(state.vertex);
      ++first_node[state.vertex + 1];
    });
    std::partial_sum(first_node.begin(), first_node.end(), first_node.begin());
    graph.vertices = std::move(vertices);
    graph.first_node = std::move(first_node);
  }

  void add_transitions(SearchGraph& graph, size_t expected) {
    std::vector<uint32_t> first{0};
    std::vector<SearchGraph::Transition> transitions;
    std::vector<Cost> costs;  // up to the last turn that costs anything
    first.reserve(node_count_ + 1);
    transitions.reserve(expected);
    each_state([&](const RouteState& from) {
      for (const Dart dart : darts_from_[from.vertex])
        follow(from, dart, [&](const RouteState& next, Cost cost) {
          transitions.push_back({node_of(next), dart});
          if (cost == 0) return;
          costs.resize(transitions.size());
          costs.back() = cost;
        });
      check_limit(transitions.size(), limits::edges, "turns in a network");
      first.push_back(static_cast<uint32_t>(transitions.size()));
    });
    if (!costs.empty()) costs.resize(transitions.size());
    graph.transitions = {std::move(first), std::move(transitions)};
    graph.turn_costs = std::move(costs);
  }

  const Topology& topology_;
  std::span<const EdgeCost> edges_;
  TurnMatcher matcher_;
  Lists<Dart> darts_from_;

  std::vector<Node> usual_node_;  // by dart, and after those by vertex
  OtherNodes other_nodes_;
  size_t node_count_ = 0;
};

}  // namespace

SearchGraph SearchGraph::build(const Topology& topology, const Array<EdgeCost>& edges,
                               const TurnRules& rules) {
  return Expander(topology, {edges.begin(), edges.end()}, rules).finish();
}

std::unique_ptr<TurnLister> TurnLister::make(const Topology& topology,
                                             std::span<const EdgeCost> edges,
                                             const TurnRules& rules) {
  auto expander = std::make_unique<Expander>(topology, edges, rules);
  expander->number_nodes();
  return expander;
}

}  // namespace roadknn
