// kNN through the network Voronoi diagram (Kolahdouzan and Shahabi, 2004). The nearest generator is
// that of the origin's cell, and each next one has a cell that adjoins those found so far. The
// search follows roads out of the origin's cell, and then goes from border to border by the stored
// costs. A node's key is its cost plus that to its generator, so cells are opened in their
// generators' order.
#include "core/indexes/voronoi.h"

#include "core/nearest/algorithms.h"

namespace roadknn {
namespace {

class VoronoiSearch : public BestFirst<VoronoiSearch> {
 public:
  VoronoiSearch(PoiLayer& layer, Direction direction, Counters& counters)
      : BestFirst(counters),
        diagram_(layer.get<VoronoiDiagram>(direction)),
        graph_(layer.network().get<Graph>(direction)),
        targets_(layer.get<Targets>(direction)),
        counters_(counters),
        distances_(graph_.node_count()),
        opened_(graph_.node_count()),
        queue_(counters) {}

  void begin(const Query& query) {
    distances_.clear();
    opened_.clear();
    queue_.clear();
    for (const Seed& seed : query.seeds)
      if (diagram_.cells.cell[seed.node] != none) reach(seed.node, seed.cost, Arrival::inside);
  }

  Cost frontier() {
    return queue_.top_key([&](const Entry& entry) { return entry.cost > distances_[entry.node]; });
  }

  void advance() {
    const Entry at = queue_.pop();
    ++counters_.settled;
    if (const Node generator = diagram_.cells.cell[at.node]; opened_.insert(generator))
      report_at(targets_, {generator, at.key});
    diagram_.cells.each_step(graph_, at.node, at.arrival, [&](Node head, Cost cost, Arrival how) {
      reach(head, at.cost + cost, how);
    });
  }

 private:
  using Arrival = CellShortcuts::Arrival;

  struct Entry {
    Cost key, cost;
    Node node;
    Arrival arrival;
  };

  void reach(Node node, Cost cost, Arrival arrival) {
    if (distances_.improve(node, cost))
      queue_.push({cost + diagram_.to_generator[node], cost, node, arrival});
  }

  const VoronoiDiagram& diagram_;
  const Graph& graph_;
  const Targets& targets_;
  Counters& counters_;
  Distances distances_;
  Marks opened_;  // by generator
  Queue<Entry> queue_;
};

}  // namespace

std::unique_ptr<Search> make_voronoi(PoiLayer& layer, Direction direction, Counters& counters) {
  return std::make_unique<VoronoiSearch>(layer, direction, counters);
}

}  // namespace roadknn
