#include "core/aggregate/group.h"

#include <cmath>

#include "core/base/error.h"

namespace roadknn {
namespace {

// An upper bound on the cost of any shortest path, which has each link at most once, and parts of
// two edges at its ends.
Cost longest_path(const Network& network) {
  Cost all = 0;
  const auto add = [&](EdgeCost both) {
    for (const Cost cost : {both.forward, both.backward})
      if (cost != unreachable) all += cost;
  };
  for (const EdgeCost edge : network.costs().edges) add(edge);
  if (!network.is_identity()) network.each_link([&](const SearchLink& link) { add(link.cost); });
  return 2 * all;
}

}  // namespace

void Group::check(const Network& network) const {
  check_limit(size(), limits::members, "members in a group");
  const auto refuse = [](const Member& member, const char* why) {
    throw Error(Fault::bad_argument,
                "the weight of group member " + std::to_string(member.id) + " is " + why,
                "A weight is a finite number, zero or more. Only the ratios between weights decide "
                "the order of the answers.");
  };
  for (const Member& member : members) {
    if (!std::isfinite(member.weight)) refuse(member, "not finite");
    if (member.weight < 0) refuse(member, "negative");
  }

  // A total that overflowed would be taken for `unreachable`. Small weights cannot cause that.
  constexpr double light = 1e5;
  const auto heaviest = std::ranges::max_element(members, {}, &Member::weight);
  if (heaviest != members.end() && heaviest->weight > light &&
      !std::isfinite(longest_path(network) * heaviest->weight * static_cast<double>(size())))
    refuse(*heaviest, "so large that costs could overflow");
}

Aggregate aggregate_named(std::string_view name) {
  if (name == "sum") return Aggregate::sum;
  if (name == "max") return Aggregate::max;
  throw Error(Fault::bad_argument, "unknown aggregate \"" + std::string(name) + "\"",
              "This function takes: sum, max.");
}

}  // namespace roadknn
