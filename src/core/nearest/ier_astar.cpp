// IER whose oracle is a single A* search, which is resumed towards each candidate.
#include "core/graph/components.h"
#include "core/nearest/algorithms.h"
#include "core/nearest/ier.h"
#include "core/search/astar.h"

namespace roadknn {
namespace {

// The nodes that can be reached from the largest strongly connected component. A search that starts
// among them stays among them, so a POI elsewhere is known to be unreachable without a search of
// the whole network.
struct ReachOfLargestComponent {
  static constexpr PartInfo info{"mainland", Dependency::access, true};

  static ReachOfLargestComponent build(Network& network, Direction direction) {
    const Graph& graph = network.get<Graph>(direction);
    const Components components(graph);
    if (graph.node_count() == 0) return {};
    const uint32_t largest = components.largest();
    std::vector<uint8_t> reached(graph.node_count());
    std::vector<Node> stack;
    for (Node node = 0; node < graph.node_count() && stack.empty(); ++node)
      if (components.of_node[node] == largest) stack.push_back(node);
    while (!stack.empty()) {
      stop::poll();
      const Node node = stack.back();
      stack.pop_back();
      if (std::exchange(reached[node], 1) == 0)
        for (const Arc& arc : graph.out[node]) stack.push_back(arc.head);
    }
    return {std::move(reached)};
  }

  bool operator()(Seed seed) const { return has[seed.node] != 0; }

  Array<uint8_t> has;
  auto fields() { return std::tie(has); }
};

class ResumedAStar {
 public:
  ResumedAStar(Network& network, Direction direction, Counters& counters)
      : reach_(network.get<ReachOfLargestComponent>(direction)),
        astar_(network, direction, counters) {}

  void start(std::span<const Seed> origin) {
    confined_ = std::ranges::all_of(origin, std::cref(reach_));
    astar_.start(origin);
  }

  Cost cost(std::span<const Seed> poi) {
    if (confined_ && std::ranges::none_of(poi, std::cref(reach_))) return unreachable;
    return astar_.cost(poi);
  }

 private:
  const ReachOfLargestComponent& reach_;
  AStar<> astar_;
  bool confined_ = false;
};

}  // namespace

std::unique_ptr<Search> make_ier_astar(PoiLayer& layer, Direction direction, Counters& counters) {
  return make_ier<ResumedAStar>("ier_astar", layer, direction, counters);
}

}  // namespace roadknn
