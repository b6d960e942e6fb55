// The rules of the road are all applied in this file, by Expander::follow(). It starts a route on
// every open dart and tries every way on from each state that it meets, until no new state appears.
#include "core/graph/search_graph.h"

#include "core/base/error.h"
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

  auto operator<=>(const RouteState&) const = default;
};

class Expander {
 public:
  Expander(const Topology& topology, const Array<EdgeCost>& edges, const TurnRules& rules)
      : topology_(topology),
        edges_(edges),
        matcher_(topology, rules),
        darts_from_(Lists<Dart>::gather(topology.vertex_count(),
                                        [&](auto emit) {
                                          for (Dart dart = 0; dart < 2 * edges.size(); ++dart)
                                            emit(topology.tail_of(dart), dart);
                                        })),
        usual_node_(2 * edges.size() + topology.vertex_count(), none) {}

  SearchGraph finish() {
    reserve();
    std::vector<Node> after(2 * edges_.size(), none);
    for (const Dart dart : darts_from_.items) {
      stop::poll();
      if (is_open(dart))
        after[dart] =
            node_of(state_after(dart, 0, is_local(dart) ? Stage::leaving : Stage::through));
    }
    for (Node node = 0; node < states_.size(); ++node) {
      stop::poll();
      const RouteState from = states_[node];
      for (const Dart dart : darts_from_[from.vertex])
        if (is_open(dart)) follow(from, dart);
      check_limit(turns_.size(), limits::edges, "turns in a network");
      first_turn_.push_back(static_cast<uint32_t>(turns_.size()));
    }
    return numbered_by_vertex(std::move(after));
  }

 private:
  Row row_of(Dart dart) const { return topology_.piece(edge_of(dart)).row; }
  bool is_local(Dart dart) const { return topology_.is_local_only(row_of(dart)); }
  bool is_open(Dart dart) const {
    return edges_[edge_of(dart)].of(is_forward(dart)) != unreachable;
  }

  // Adds the turn from a state onto a dart, unless it is illegal.
  void follow(const RouteState& from, Dart dart) {
    if (from.stage == Stage::arriving && !is_local(dart)) return;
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
    if (step.cost == unreachable) return;
    turns_.push_back({node_of(state_after(dart, step.state, stage)), dart});
    if (step.cost == 0) return;
    turn_costs_.resize(turns_.size());
    turn_costs_.back() = step.cost;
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

  // Nearly all states are in the middle of no rule and on a through road. Those are found by index.
  Node node_of(const RouteState& state) {
    const bool is_usual = state.begun == 0 && state.stage == Stage::through;
    Node& node = !is_usual            ? other_nodes_.try_emplace(state, none).first->second
                 : state.last != none ? usual_node_[state.last]
                                      : usual_node_[2 * edges_.size() + state.vertex];
    if (node == none) {
      check_limit(states_.size() + 1, limits::vertices, "nodes in the search graph of a network");
      node = static_cast<Node>(states_.size());
      states_.push_back(state);
    }
    return node;
  }

  // Where the last dart always matters, a junction has nearly the square of its degree in turns. One
  // hub can have too many, and growing the arrays would take longer than filling them.
  void reserve() {
    const bool by_dart = topology_.layout.u_turn_cost > 0;
    size_t turns = 0;
    for (Vertex vertex = 0; vertex < darts_from_.size(); ++vertex)
      turns += darts_from_[vertex].size() * (by_dart ? darts_from_[vertex].size() : 1);
    check_limit(turns, limits::edges, "turns in a network");
    turns_.reserve(turns);
    states_.reserve(darts_from_.items.size() + darts_from_.items.size() / 8);
    first_turn_.reserve(states_.capacity());
  }

  // Vertices are numbered along the roads, so this keeps neighbouring nodes close in memory too.
  SearchGraph numbered_by_vertex(std::vector<Node> after) {
    Lists<Node> at = Lists<Node>::gather(topology_.vertex_count(), [&](auto emit) {
      for (Node node = 0; node < states_.size(); ++node) emit(states_[node].vertex, node);
    });
    std::vector<Node> number = std::move(usual_node_);  // for its memory
    number.resize(states_.size());
    for (Node node = 0; node < number.size(); ++node) number[at.items[node]] = node;
    for (Node& node : after)
      if (node != none) node = number[node];

    const bool has_costs = !turn_costs_.empty();
    if (has_costs) turn_costs_.resize(turns_.size());
    std::vector<uint32_t> first{0};
    std::vector<SearchGraph::Turn> turns;
    std::vector<Cost> costs;
    std::vector<Vertex> vertices;
    std::vector<Vertex> previous;
    first.reserve(states_.size() + 1);
    turns.reserve(turns_.size());
    costs.reserve(turn_costs_.size());
    vertices.reserve(states_.size());
    previous.reserve(states_.size());
    for (const Node node : at.items) {
      stop::poll();
      for (uint32_t turn = first_turn_[node]; turn < first_turn_[node + 1]; ++turn) {
        turns.push_back({number[turns_[turn].head], turns_[turn].dart});
        if (has_costs) costs.push_back(turn_costs_[turn]);
      }
      first.push_back(static_cast<uint32_t>(turns.size()));
      const RouteState& state = states_[node];
      vertices.push_back(state.vertex);
      previous.push_back(state.last != none ? topology_.tail_of(state.last) : none);
    }
    return {{std::move(first), std::move(turns)},
            std::move(costs),
            std::move(vertices),
            std::move(previous),
            std::move(at.first),
            std::move(after),
            std::move(darts_from_)};
  }

  const Topology& topology_;
  const Array<EdgeCost>& edges_;
  TurnMatcher matcher_;
  Lists<Dart> darts_from_;

  // Nodes are numbered in the order of their discovery until the end.
  std::vector<RouteState> states_;
  std::vector<Node> usual_node_;  // by dart, and after those by vertex
  std::map<RouteState, Node> other_nodes_;
  std::vector<uint32_t> first_turn_{0};
  std::vector<SearchGraph::Turn> turns_;
  std::vector<Cost> turn_costs_;  // beside `turns_`, up to the last that costs anything
};

}  // namespace

SearchGraph SearchGraph::build(const Topology& topology, const Array<EdgeCost>& edges,
                               const TurnRules& rules) {
  return Expander(topology, edges, rules).finish();
}

}  // namespace roadknn
