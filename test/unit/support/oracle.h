// The right answers, by a way that shares nothing with the core: edges are really cut at every
// place of interest, and Boost.Graph's Dijkstra runs on the result.
#pragma once

#include "core/knn/knn_cursor.h"
#include "test/unit/support/world.h"

namespace roadknn::test {

// costs[i][j] is for a search in `direction` from origins[i] to targets[j].
std::vector<std::vector<Cost>> true_costs(const World& world, const std::vector<Place>& origins,
                                          const std::vector<Place>& targets, Direction direction);

using Rows = std::vector<std::pair<int64_t, Cost>>;  // POI id and cost

// Every POI that can be reached, in ascending cost and id.
Rows true_neighbours(const World& world, const Place& origin, Direction direction);

// What the core says, in the same form.
inline Rows drain(KnnCursor& cursor) {
  Rows rows;
  while (const auto row = cursor.next())
    rows.emplace_back(static_cast<int64_t>(row->id), row->cost);
  return rows;
}

}  // namespace roadknn::test
