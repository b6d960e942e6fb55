// Turn rules that queries ignore, and U-turns that they cannot recognise.
#include "core/check/check.h"

namespace roadknn {
namespace {

constexpr Problem missing_edge{
    "warning", "turn rules that name a missing edge",
    "Queries ignore these rules. The examples are the edge ids that the network does not have."};

constexpr Problem unseen_u_turns{"warning", "one-way edges at whose end a U-turn is not recognised",
                                 "Without geometry, the edge that leads back counts as another "
                                 "street, so routes may turn into it and "
                                 "dodge a ban that way. Make each pair one row with a "
                                 "reverse_cost, or add a rule for that turn."};

Finding find_unseen_u_turns(const Network& network) {
  const Topology& topology = network.topology();
  Finding pairs(unseen_u_turns);
  if (topology.layout.has_geometry || topology.layout.u_turn_cost == 0) return pairs;
  const SearchGraph& graph = network.search_graph();
  const auto is_one_way = [&](Dart dart) {
    return graph.after[dart] != none && graph.after[opposite(dart)] == none;
  };
  for (Dart dart = 0; dart < graph.after.size(); ++dart) {
    stop::poll();
    if (!is_one_way(dart)) continue;
    const auto comes_back = [&](const SearchGraph::Transition& transition) {
      return edge_of(transition.dart) != edge_of(dart) && is_one_way(transition.dart) &&
             topology.head_of(transition.dart) == topology.tail_of(dart) &&
             graph.cost_of(transition) == 0;
    };
    // At a dead end, turning round is allowed anyway.
    const std::span<const SearchGraph::Transition> transitions =
        graph.transitions[graph.after[dart]];
    if (transitions.size() > 1 && std::ranges::any_of(transitions, comes_back))
      pairs.add_row(topology, topology.piece(edge_of(dart)).row);
  }
  return pairs;
}

}  // namespace

Findings check_turns(const Network& network) {
  network.search_graph();  // throws for a rule that no route can follow
  const TurnRules& rules = network.turn_rules();
  const auto is_missing = [&](EdgeId id) { return network.topology().row_ids.find(id) == none; };
  Finding ignored(missing_edge);
  for (size_t rule = 0; rule < rules.size(); ++rule) {
    stop::poll();
    const std::span<const EdgeId> path = rules.paths[rule];
    if (const auto missing = std::ranges::find_if(path, is_missing); missing != path.end())
      ignored.add(static_cast<int64_t>(*missing));
  }
  return {ignored, find_unseen_u_turns(network)};
}

}  // namespace roadknn
