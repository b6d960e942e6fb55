// A matrix without a hierarchy: one search from each origin, until it has settled the seeds of all
// the targets or passed max_cost.
#include "core/base/sparse_lists.h"
#include "core/matrix/matrix_search.h"
#include "core/routes/lengths.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

class DijkstraMatrix : public MatrixSearch {
 public:
  explicit DijkstraMatrix(const MatrixSetup& setup)
      : topology_(setup.network.topology()),
        options_(setup.options),
        column_count_(setup.column_count),
        targets_(setup.targets, setup.network.node_count()),
        search_(setup.network.get<Graph>(options_.direction), setup.counters),
        lengths_(options_.with_lengths ? setup.network.node_count() : 0),
        edge_lengths_(options_.with_lengths ? topology_.edge_count() : 0) {}

  void run(std::span<const MatrixSeed> seeds, size_t count, MatrixRows& rows) override {
    for (uint32_t row = 0; row < count; ++row) {
      const auto own = std::ranges::equal_range(seeds, row, {}, &MatrixSeed::owner);
      start({own.begin(), own.end()});
      fill(rows, row * rows.stride);
    }
  }

 private:
  void start(std::span<const MatrixSeed> origin) {
    Seeds seeds;
    for (const MatrixSeed& seed : origin) seeds.push_back({seed.node, seed.cost});
    search_.start(seeds);
    if (!options_.with_lengths) return;
    for (const MatrixSeed& seed : origin)
      if (seed.cost == search_.distances()[seed.node]) lengths_[seed.node] = seed.length;
  }

  void fill(MatrixRows& rows, size_t first) {
    Cost* const costs = rows.costs.data() + first;
    std::fill_n(costs, column_count_, unreachable);
    for (size_t left = targets_.all().size(); left > 0;) {
      stop::poll();
      const Cost frontier = search_.frontier();
      if (frontier == unreachable || frontier > options_.max_cost) return;
      const auto [node, cost] = options_.with_lengths ? settle_with_lengths() : search_.settle();
      for (const MatrixSeed& target : targets_[node]) {
        --left;
        const Cost total = cost + target.cost;
        if (total >= costs[target.owner] || total > options_.max_cost) continue;
        costs[target.owner] = total;
        if (options_.with_lengths)
          rows.lengths[first + target.owner] = lengths_[node] + target.length;
      }
    }
  }

  NodeCost settle_with_lengths() {
    improved_.clear();
    const NodeCost settled = search_.settle([&](const Arc& arc) { improved_.push_back(arc); });
    for (const Arc& arc : improved_) {
      double& metres = edge_lengths_[edge_of(arc.dart)];
      if (metres == 0) metres = edge_metres(topology_, edge_of(arc.dart));
      lengths_[arc.head] = lengths_[settled.node] + metres;
    }
    return settled;
  }

  const Topology& topology_;
  MatrixOptions options_;
  size_t column_count_;
  SparseLists<MatrixSeed, &MatrixSeed::node> targets_;
  Dijkstra search_;
  std::vector<double> lengths_;       // by node
  std::vector<double> edge_lengths_;  // 0 until measured
  std::vector<Arc> improved_;
};

}  // namespace

std::unique_ptr<MatrixSearch> dijkstra_matrix(MatrixSetup setup) {
  return std::make_unique<DijkstraMatrix>(setup);
}

}  // namespace roadknn
