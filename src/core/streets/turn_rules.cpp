#include "core/streets/turn_rules.h"

#include "core/base/error.h"
#include "core/base/sort.h"

namespace roadknn {
namespace {

ContentHash hash_of(const TurnRow& row) {
  ContentHash hash = mix(row.path.size(), bits(row.cost));
  if (row.via_vertex) hash = mix(mix(hash, 1), static_cast<uint64_t>(*row.via_vertex));
  if (row.id) hash = mix(mix(hash, 2), static_cast<uint64_t>(*row.id));
  for (const EdgeId id : row.path) hash = mix(hash, static_cast<uint64_t>(id));
  return hash;
}

TurnRules flatten(std::vector<TurnRow>& rows) {
  sort_long(rows, std::less());
  std::vector<uint32_t> first{0};
  std::vector<EdgeId> edges;
  std::vector<TurnRules::Terms> terms;
  for (const TurnRow& row : rows) {
    stop::poll();
    edges.insert(edges.end(), row.path.begin(), row.path.end());
    check_limit(edges.size(), limits::edges, "edges in all turn rules together");
    first.push_back(static_cast<uint32_t>(edges.size()));
    terms.push_back({row.cost, row.via_vertex.value_or(VertexId{}), row.id.value_or(0),
                     row.via_vertex.has_value(), row.id.has_value()});
  }
  return {{std::move(first), std::move(edges)}, std::move(terms)};
}

}  // namespace

std::string describe_turn(std::span<const EdgeId> path, std::optional<int64_t> id) {
  std::string text = id ? "turn rule " + std::to_string(*id) + " with the path {" : "turn rule {";
  for (const EdgeId& edge : path) text += (&edge == path.data() ? "" : ",") + to_text(edge);
  return text + "}";
}

std::string TurnRules::describe(size_t rule) const {
  return terms[rule].has_id ? describe_turn(paths[rule], terms[rule].id)
                            : describe_turn(paths[rule]);
}

std::shared_ptr<TurnTable> TurnTable::build(std::vector<TurnRow> rows, const Owner& owner) {
  ContentHash sum = 0;
  for (const TurnRow& row : rows) {
    stop::poll();
    if (row.path.size() < 2)
      throw Error(Fault::bad_data, describe_turn(row.path, row.id) + " has fewer than two edges");
    check_limit(row.path.size(), limits::edges_in_turn, "edges in a turn rule");
    if (row.cost != unreachable && row.cost > limits::edge_cost)
      throw Error(Fault::over_limit,
                  describe_turn(row.path, row.id) + " costs more than the limit of 1e290",
                  "To forbid a turn, give it a negative, NULL or infinite cost.");
    sum += hash_of(row);
  }
  auto table = std::make_shared<TurnTable>(owner, mix(rows.size(), sum));
  table->rules_ = &table->cache_.get<TurnRules>([&] { return flatten(rows); });
  return table;
}

std::shared_ptr<TurnTable> TurnTable::attach(ContentHash hash, const Owner& owner) {
  auto table = std::make_shared<TurnTable>(owner, hash);
  table->rules_ = table->cache_.peek<TurnRules>();
  return table->rules_ != nullptr ? table : nullptr;
}

}  // namespace roadknn
