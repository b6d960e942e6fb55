// The people who want to meet, and how their costs add up to one.
#pragma once

#include <string_view>

#include "core/graph/seeds.h"

namespace roadknn {

enum class Aggregate : uint8_t { sum, max };

namespace limits {
constexpr size_t members = 1000;
}

struct Member {
  Position position;
  double weight = 1;
  int64_t id = 0;  // for messages
};

struct Group {
  std::vector<Member> members;
  Aggregate aggregate = Aggregate::sum;
  Direction direction = Direction::outbound;

  size_t size() const { return members.size(); }

  // Throws if there are too many members, or for a weight that cannot be used.
  void check(const Network& network) const;

  // An unreachable venue stays unreachable even for a member of weight 0.
  Cost weigh(size_t member, Cost cost) const {
    return cost == unreachable ? cost : members[member].weight * cost;
  }

  Cost combine(Cost a, Cost b) const {
    return aggregate == Aggregate::sum ? a + b : std::max(a, b);
  }

  // The aggregate of cost_of(member). It never falls when a cost rises, so lower bounds on the
  // members' costs give a lower bound on it.
  template <class CostOf>
  Cost total(CostOf cost_of) const {
    Cost so_far = 0;
    for (size_t member = 0; member < size(); ++member)
      so_far = combine(so_far, weigh(member, cost_of(member)));
    return so_far;
  }
};

// Throws unless `name` is "sum" or "max".
Aggregate aggregate_named(std::string_view name);

}  // namespace roadknn
