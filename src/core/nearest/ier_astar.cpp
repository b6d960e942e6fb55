// IER whose oracle is one A* search, turned towards each candidate in its turn.
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"
#include "core/search/astar.h"

namespace roadknn {

std::unique_ptr<Search> make_ier_astar(Scene& scene, Direction direction, Counters& counters) {
  return make_ier<AStar<>>("ier_astar", scene, direction, counters);
}

}  // namespace roadknn
