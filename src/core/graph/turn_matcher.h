// Finds the turn rules that a route follows, as the route goes from row to row. Its state is the
// set of rules that the route is in the middle of, like a state of Aho and Corasick's string
// matcher, so rules may overlap in any way. A rule of two edges needs no state beyond the row that
// was last.
#pragma once

#include <map>

#include "core/streets/topology.h"
#include "core/streets/turn_rules.h"

namespace roadknn {

class TurnMatcher {
 public:
  // A number for each set of begun rules. State 0 is the empty set.
  using State = uint32_t;

  // Ignores a rule that names a missing edge, and throws for one whose edges do not meet.
  TurnMatcher(const Topology& topology, const TurnRules& rules);

  bool begins_a_rule(Row row) const { return begins_a_rule_[row]; }

  // Whether any rule has more than two edges. If not, the state is always 0.
  bool has_long_rules() const {
    return std::ranges::any_of(rules_, [](const Rule& rule) { return rule.rows.size() > 2; });
  }

  struct Step {
    State state;
    Cost cost;  // of all the rules that the turn completes
  };

  // A route in `state` leaves row `from` at `vertex` and enters row `to`.
  Step turn(State state, Row from, Vertex vertex, Row to) {
    return state == 0 && !begins_a_rule(from) ? Step{0, 0} : match(state, from, vertex, to);
  }

 private:
  Step match(State state, Row from, Vertex vertex, Row to);

  struct Rule {
    std::vector<Row> rows;
    Vertex via;  // `none` for any
    Cost cost;
  };

  // The route has followed the first `length` rows of the rule.
  struct Prefix {
    uint32_t rule, length;
    auto operator<=>(const Prefix&) const = default;
  };

  std::vector<Rule> rules_;          // by their first row
  std::vector<bool> begins_a_rule_;  // by row
  std::vector<std::vector<Prefix>> states_{{}};
  std::map<std::vector<Prefix>, State> numbers_;
};

}  // namespace roadknn
