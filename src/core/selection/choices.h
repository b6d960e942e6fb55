// What `auto` runs for the queries other than kNN. Each function gives an algorithm's name, and may
// build the hierarchy on the way.
#pragma once

#include <functional>
#include <string_view>

#include "core/pois/poi_index.h"

namespace roadknn {

// From one position to another: "hierarchy", "detour", "astar" or "dijkstra".
std::string_view choose_route_algorithm(Network& network);

// From one position to all of `targets`: "hierarchy", "detour", "ssmta" or "ine".
std::string_view choose_targets_algorithm(PoiLayer& targets);

// For a semi-join that wants `k` rows: "hierarchy", "swh" or "ine".
std::string_view choose_semi_join_algorithm(PoiLayer& sources, PoiLayer& targets,
                                            Direction direction, uint32_t k);

// For a group: "hierarchy" or "ce". `lies_within(n)` tells whether the group and its answer are all
// among the n nodes that are nearest to one member.
std::string_view choose_group_algorithm(Network& network, size_t members,
                                        const std::function<bool(double)>& lies_within);

// For the next block of a matrix: "hierarchy" or "dijkstra". `work_to_come` is the nodes that
// Dijkstra's algorithm is likely to settle for the rest of the matrix.
std::string_view choose_matrix_algorithm(Network& network, double work_to_come);

// Whether the rest of a kNN join is quicker as a matrix, whose rows are then sorted. It never is
// with fewer rows for each origin than this.
constexpr uint32_t fewest_rows_by_matrix = 32;
bool matrix_serves_join(Network& network, size_t poi_count, double rows_per_origin,
                        uint64_t origins_left);

// Whether searching the changed POIs apart has by now cost as much as merging them into the base.
bool delta_merge_pays(const PoiIndex& index);

}  // namespace roadknn
