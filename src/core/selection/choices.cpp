#include "core/selection/choices.h"

#include "core/closures/new_turns.h"
#include "core/hierarchy/buckets.h"
#include "core/selection/prices.h"

namespace roadknn {

namespace {

// The open network's hierarchy serves if the closure has kept its nodes.
bool can_detour(Network& network) {
  return network.closure() != nullptr && network.peek<NewTurns>() != nullptr &&
         hierarchy_is_ready(*network.closure()->open);
}

}  // namespace

std::string_view choose_route_algorithm(Network& network) {
  if (hierarchy_is_ready(network)) return "hierarchy";
  if (can_detour(network)) return "detour";
  return straight_lines_pay(network) ? "astar" : "dijkstra";
}

// The hierarchy needs an upward search from each target. When targets are very many, that is more
// work than settling every node once.
std::string_view choose_targets_algorithm(PoiLayer& targets) {
  Network& network = targets.network();
  const size_t count = targets.pois().size();
  if ((count <= 16 || 200 * count < network.node_count()) && hierarchy_is_ready(network))
    return "hierarchy";
  if (count <= 16 && can_detour(network)) return "detour";
  return count <= 16 && straight_lines_pay(network) ? "ssmta" : "ine";
}

// A whole join by `ine` settles each node once, so no index is worth building for it. Buckets that
// are already there help only while both sides are small beside the network.
std::string_view choose_semi_join_algorithm(PoiLayer& sources, PoiLayer& targets,
                                            Direction direction, uint32_t k) {
  Network& network = targets.network();
  const size_t target_count = targets.pois().size();
  if (50 * (sources.pois().size() + target_count) < network.node_count() &&
      targets.peek<Buckets>(direction) != nullptr)
    return "hierarchy";
  const bool few_sources = sources.pois().size() <= 100;
  return few_sources && swh_beats_ine(network, target_count, k == none ? 1 : k) ? "swh" : "ine";
}

// The hierarchy's work hardly depends on how far apart the members are, while a wavefront's grows
// with that distance. So a short search from one member tells which is less. A hierarchy that is
// not built yet adds its price, less what going without it has cost so far.
std::string_view choose_group_algorithm(Network& network, size_t members,
                                        const std::function<bool(double)>& lies_within) {
  constexpr double small_area = 40;  // nodes; within these a wavefront beats a ready hierarchy
  constexpr double most_work = 10'000'000;  // for all members, since memory runs out before time
  const double owed =
      hierarchy_price(network) - network.forgone_savings - allowance(network.owner());
  if (owed == unreachable) return "ce";

  // How many nodes each member's wavefront may settle before the hierarchy is the cheaper.
  const double reach = small_area + std::clamp(owed, 0.0, most_work) / static_cast<double>(members);
  const bool pays = reach < static_cast<double>(network.node_count()) && !lies_within(reach) &&
                    network.get<Hierarchy>().usable;
  return pays ? "hierarchy" : "ce";
}

std::string_view choose_matrix_algorithm(Network& network, double work_to_come) {
  const double savings = network.forgone_savings + allowance(network.owner()) + work_to_come;
  const bool pays = savings >= hierarchy_price(network) && network.get<Hierarchy>().usable;
  return pays ? "hierarchy" : "dijkstra";
}

// A kNN search pays for each row that it returns, and a matrix a small share of that for each POI.
bool matrix_serves_join(Network& network, size_t poi_count, double rows_per_origin,
                        uint64_t origins_left) {
  constexpr double cells_per_row = 20;
  constexpr double rows_to_select_a_poi = 10;
  constexpr size_t most_pois = 250'000;  // for which a block of rows takes 130 MB
  const auto pois = static_cast<double>(poi_count);
  return rows_per_origin >= fewest_rows_by_matrix && poi_count <= most_pois &&
         cells_per_row * rows_per_origin >= pois &&
         rows_per_origin * static_cast<double>(origins_left) >= rows_to_select_a_poi * pois &&
         hierarchy_is_ready(network);
}

// A merge copies the POIs and their buckets.
bool delta_merge_pays(const PoiIndex& index) {
  const PoiVersion& pois = index.pois();
  const size_t price = 30 * pois.base()->rows().size() + index.network().node_count() / 4;
  return pois.forgone_savings >= static_cast<double>(price);
}

}  // namespace roadknn
