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

  bool begins_a_rule(Row row) const { return !beginning_with_[row].empty(); }

  struct Step {
    State state;
    Cost cost;  // of all the rules that the turn completes
  };

  // A route in `state` leaves row `from` at `vertex` and enters row `to`.
  Step turn(State state, Row from, Vertex vertex, Row to);

 private:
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

  std::vector<Rule> rules_;
  Lists<uint32_t> beginning_with_;  // by row
  std::vector<std::vector<Prefix>> states_{{}};
  std::map<std::vector<Prefix>, State> numbers_;
};

}  // namespace roadknn
