// `auto` for groups. The hierarchy's work hardly depends on how far apart the members are, and a
// wavefront's is all there, so a short search from one member tells which is less. As in the
// gearbox, a hierarchy that is not there yet adds its price, less what going without it has cost.
#include "core/aggregate/algorithms.h"
#include "core/base/by_name.h"
#include "core/hierarchy/hierarchy.h"
#include "core/nearest/gearbox.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

// Measured: a wavefront beats a ready hierarchy if the group and its answer lie within this many
// vertices.
constexpr double huddle = 40;

// Whether the first member finds all the others among the nearest `reach` vertices, or has no more.
bool fits_in(const Goal& goal, double reach) {
  const Group& group = goal.group;
  Counters uncounted;
  Dijkstra search(goal.network.get<Graph>(group.direction), uncounted);
  search.start(departures(goal.network, group.members[0].position, group.direction));
  for (const Member& member : std::span(group.members).subspan(1)) {
    const Position& at = member.position;
    const Vertex near = at.inside_edge() ? goal.network.topology().links[at.edge].tail : at.vertex;
    while (search.distances()[near] == unreachable && search.frontier() != unreachable) {
      stop::poll();
      if (static_cast<double>(uncounted.settled) >= reach) return false;
      search.settle();
    }
  }
  return true;
}

bool hierarchy_pays(const Goal& goal) {
  Network& network = goal.network;
  const double owed = hierarchy_price(network) - network.regret - allowance(network.owner());
  if (owed == unreachable) return false;

  // How many vertices each member's wavefront may settle before the hierarchy is the cheaper.
  const double reach = huddle + std::max(0.0, owed) / static_cast<double>(goal.group.size());
  const auto vertices = static_cast<double>(network.topology().vertex_count());
  if (reach >= vertices) return false;
  const double to_answer =
      vertices * goal.sites_needed() / static_cast<double>(goal.sites.size() + 1);
  return (to_answer > reach || !fits_in(goal, reach - to_answer)) &&
         network.get<Hierarchy>().usable;
}

}  // namespace

const GroupAlgorithm& choose_algorithm(const Goal& goal) {
  return by_name<GroupAlgorithm>(group_algorithms, hierarchy_pays(goal) ? "hierarchy" : "ce");
}

}  // namespace roadknn
