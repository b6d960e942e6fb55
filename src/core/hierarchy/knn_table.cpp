// One sweep up the hierarchy gives each node the nearest POIs downhill of it, and one sweep down
// adds those that it reaches by climbing first. Cutting every list short loses nothing: a POI that
// is not among a neighbour's nearest is not among ours by way of that neighbour.
#include "core/hierarchy/knn_table.h"

#include <utility>

#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

constexpr uint32_t width = KnnTable::width;

KnnTable::List empty_row() {
  KnnTable::List row{};
  std::ranges::fill(row.cost, unreachable);
  return row;
}

class Merger {
 public:
  explicit Merger(size_t poi_count) : taken_in_(poi_count) {}

  // Offers `row` the POIs of `other`, each dearer by `offset`.
  void merge(KnnTable::List& row, const KnnTable::List& other, Cost offset) {
    if (!(other.cost[0] + offset < row.cost[width - 1])) return;
    if (row.cost[0] == unreachable) {
      row = other;
      for (Cost& cost : row.cost) cost += offset;
      return;
    }

    ++merges_;
    const KnnTable::List mine = row;
    uint32_t i = 0;
    uint32_t j = 0;
    // Neither list can run out first: each has `width` different POIs, or ends in `unreachable`.
    for (uint32_t size = 0; size < width;) {
      const Cost theirs = other.cost[j] + offset;
      const bool take_mine = mine.cost[i] <= theirs;
      const Cost cost = std::min(mine.cost[i], theirs);
      if (cost == unreachable) break;
      const Poi poi = take_mine ? mine.poi[i] : other.poi[j];
      i += take_mine ? 1 : 0;
      j += take_mine ? 0 : 1;
      row.cost[size] = cost;
      row.poi[size] = poi;
      size += std::exchange(taken_in_[poi], merges_) != merges_ ? 1 : 0;
      if (size < width) row.cost[size] = unreachable;
    }
  }

 private:
  std::vector<uint64_t> taken_in_;
  uint64_t merges_ = 0;
};

}  // namespace

KnnTable KnnTable::build(PoiLayer& layer, Direction direction) {
  const Metric& metric = Metric::require(layer.network());
  const std::vector<Node> node_of = layer.network().get<Hierarchy>().nodes_by_rank();
  const Targets& targets = layer.get<Targets>(direction);

  std::vector<List> rows(node_of.size(), empty_row());
  Merger merger(targets.poi_count());
  List single = empty_row();
  single.cost[0] = 0;
  for (const Targets::Entrance& entrance : targets.at.all()) {
    stop::poll();
    single.poi[0] = entrance.poi;
    merger.merge(rows[entrance.node], single, entrance.cost);
  }

  for (Rank low = 0; low < rows.size(); ++low) {
    stop::poll();
    const List& row = rows[node_of[low]];
    if (row.cost[0] == unreachable) continue;
    for (const UpArc& arc : metric.climbing(reverse(direction))[low])
      merger.merge(rows[node_of[arc.head]], row, arc.cost);
  }
  for (auto low = static_cast<Rank>(rows.size()); low-- > 0;) {
    stop::poll();
    for (const UpArc& arc : metric.climbing(direction)[low])
      merger.merge(rows[node_of[low]], rows[node_of[arc.head]], arc.cost);
  }
  return {{}, std::move(rows)};
}

}  // namespace roadknn
