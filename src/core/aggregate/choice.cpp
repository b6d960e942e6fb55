// `auto` for groups. The hierarchy's work hardly depends on how far apart the members are, and a
// wavefront's is all there, so a short search from one member tells which is less. As in the
// selector, a hierarchy that is not there yet adds its price, less what going without it has cost.
#include "core/aggregate/algorithms.h"
#include "core/base/by_name.h"
#include "core/hierarchy/hierarchy.h"
#include "core/search/dijkstra.h"
#include "core/selection/prices.h"

namespace roadknn {
namespace {

// Measured: a wavefront beats a ready hierarchy if the group and its answer lie within this many
// vertices.
constexpr double huddle = 40;

// Memory runs short before time does: no wavefront is planned to settle more than this in all.
constexpr double most_work = 10'000'000;

// Whether the first member finds all the others, and enough POIs, among the nearest `reach`
// vertices, or has no farther to go.
bool fits_in(const Objective& objective, double reach) {
  const Group& group = objective.group;
  Counters uncounted;
  Dijkstra search(objective.network.get<Graph>(group.direction), uncounted);
  search.start(departures(objective.network, group.members[0].position, group.direction));
  const auto has_met = [&](const Position& at) {
    const Vertex near =
        at.inside_edge() ? objective.network.topology().links[at.edge].tail : at.vertex;
    return search.distances()[near] != unreachable;
  };

  const size_t needed = objective.pois_needed();
  for (size_t met = 1, pois = 0;;) {
    stop::poll();
    while (met < group.size() && has_met(group.members[met].position)) ++met;
    if (met == group.size() && pois >= needed) return true;
    if (objective.prunes(group.weigh(0, search.frontier()))) return true;
    if (static_cast<double>(uncounted.settled) >= reach) return false;
    for (const Sites::Corner& corner : objective.sites.at[search.settle().vertex])
      if (pois < needed) pois += objective.sites.pois[corner.site].size();
  }
}

bool hierarchy_pays(const Objective& objective) {
  Network& network = objective.network;
  const double owed =
      hierarchy_price(network) - network.forgone_savings - allowance(network.owner());
  if (owed == unreachable) return false;

  // How many vertices each member's wavefront may settle before the hierarchy is the cheaper.
  const double reach =
      huddle + std::clamp(owed, 0.0, most_work) / static_cast<double>(objective.group.size());
  return reach < static_cast<double>(network.topology().vertex_count()) &&
         !fits_in(objective, reach) && network.get<Hierarchy>().usable;
}

}  // namespace

const GroupAlgorithm& choose_algorithm(const Objective& objective) {
  return by_name<GroupAlgorithm>(group_algorithms, hierarchy_pays(objective) ? "hierarchy" : "ce");
}

}  // namespace roadknn
