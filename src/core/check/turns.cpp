// Turn rules that queries ignore.
#include "core/check/check.h"

namespace roadknn {
namespace {

constexpr Problem missing_edge{
    "warning", "turn rules that name a missing edge",
    "Queries ignore these rules. The examples are the edge ids that the network does not have."};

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
  return {ignored};
}

}  // namespace roadknn
