#include "core/graph/turn_matcher.h"

#include "core/base/error.h"

namespace roadknn {
namespace {

std::vector<Vertex> vertices_of(const Topology& topology, Row row) {
  std::vector<Vertex> vertices;
  for (const Link link :
       topology.links.slice(topology.first_edge(row), topology.first_edge(row + 1)))
    vertices.insert(vertices.end(), {link.tail, link.head});
  std::ranges::sort(vertices);
  return vertices;
}

// The vertices at which a route can leave `row`, having entered it at one of `entries`. A bare line
// that was cut at its junctions can be left at any of them.
std::vector<Vertex> exits_of(const Topology& topology, Row row, std::span<const Vertex> entries) {
  const std::vector<Vertex> all = vertices_of(topology, row);
  const auto is_entry = [&](Vertex vertex) { return std::ranges::binary_search(entries, vertex); };
  if (all.size() != 2) return std::ranges::any_of(all, is_entry) ? all : std::vector<Vertex>();
  std::vector<Vertex> exits;
  if (is_entry(all[1])) exits.push_back(all[0]);
  if (is_entry(all[0])) exits.push_back(all[1]);
  return exits;
}

Vertex find_via_vertex(const Topology& topology, const TurnRules& rules, size_t rule,
                       std::span<const Row> rows) {
  const VertexId id = rules.terms[rule].via_vertex;
  const Vertex via = topology.layout.has_ends ? topology.end_named(rows[0], id) : none;
  for (const Row row : rows.first(2))
    if (!std::ranges::binary_search(vertices_of(topology, row), via))
      throw Error(Fault::bad_data,
                  rules.describe(rule) + " has via_vertex " + to_text(id) +
                      ", which does not join its first two edges",
                  topology.layout.has_ends
                      ? "Give the vertex that both edges have, or NULL."
                      : "A network of bare lines has no vertex ids, so leave via_vertex NULL.");
  return via;
}

void check_edges_meet(const Topology& topology, const TurnRules& rules, size_t rule,
                      std::span<const Row> rows, Vertex via) {
  const std::span<const EdgeId> path = rules.paths[rule];
  std::vector<Vertex> at = via != none ? std::vector{via} : vertices_of(topology, rows[0]);
  for (size_t i = 1; i < rows.size(); ++i) {
    at = exits_of(topology, rows[i], at);
    if (at.empty())
      throw Error(Fault::bad_data,
                  rules.describe(rule) + " cannot be followed: its edges " + to_text(path[i - 1]) +
                      " and " + to_text(path[i]) + " do not meet",
                  "List the edges in travel order, each starting where the one before it ends.");
  }
}

}  // namespace

TurnMatcher::TurnMatcher(const Topology& topology, const TurnRules& rules) {
  if (rules.size() > 0 && !topology.layout.has_ids)
    throw Error(Fault::bad_data, "turn rules name edges by id, and the network has no id column",
                "Add a primary key to the edges, and register them again.");
  for (size_t index = 0; index < rules.size(); ++index) {
    stop::poll();
    const std::span<const EdgeId> path = rules.paths[index];
    const TurnRules::Terms& terms = rules.terms[index];
    Rule rule{{}, none, terms.cost};
    for (const EdgeId id : path) rule.rows.push_back(topology.row_ids.find(id));
    if (std::ranges::count(rule.rows, none) > 0) continue;
    if (terms.has_via_vertex) rule.via = find_via_vertex(topology, rules, index, rule.rows);
    check_edges_meet(topology, rules, index, rule.rows, rule.via);
    if (rule.cost > 0) rules_.push_back(std::move(rule));
  }
  std::ranges::stable_sort(rules_, {}, [](const Rule& rule) { return rule.rows.front(); });
  begins_a_rule_.resize(topology.row_count());
  for (const Rule& rule : rules_) begins_a_rule_[rule.rows.front()] = true;
}

TurnMatcher::Step TurnMatcher::match(State state, Row from, Vertex vertex, Row to) {
  Cost cost = 0;
  std::vector<Prefix> begun;
  const auto extend = [&](Prefix prefix) {
    const Rule& rule = rules_[prefix.rule];
    if (rule.rows[prefix.length] != to) return;
    if (prefix.length + 1 == rule.rows.size())
      cost += rule.cost;
    else
      begun.push_back({prefix.rule, prefix.length + 1});
  };
  for (const Prefix prefix : states_[state]) extend(prefix);
  const auto first_row = [](const Rule& rule) { return rule.rows.front(); };
  for (const Rule& rule : std::ranges::equal_range(rules_, from, {}, first_row))
    if (rule.via == none || rule.via == vertex)
      extend({static_cast<uint32_t>(&rule - rules_.data()), 1});
  if (begun.empty()) return {0, cost};

  const auto [entry, is_new] = numbers_.try_emplace(begun, static_cast<State>(states_.size()));
  if (is_new) states_.push_back(std::move(begun));
  return {entry->second, cost};
}

}  // namespace roadknn
