// One sweep up the hierarchy gives each node the nearest POIs downhill of it, and one sweep down
// adds those that it reaches by climbing first. Cutting every list short loses nothing: a POI that
// is not among a neighbour's nearest is not among ours by way of that neighbour.
#include "core/hierarchy/knn_table.h"

#include <utility>

#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

constexpr uint32_t width = KnnTable::width;

KnnTable::List empty_list() {
  KnnTable::List list{};
  std::ranges::fill(list.cost, unreachable);
  return list;
}

class Merger {
 public:
  explicit Merger(size_t poi_count) : taken_in_(poi_count) {}

  // Offers `list` the POIs of `other`, each dearer by `offset`.
  void merge(KnnTable::List& list, const KnnTable::List& other, Cost offset) {
    if (!(other.cost[0] + offset < list.cost[width - 1])) return;
    if (list.cost[0] == unreachable) {
      list = other;
      for (Cost& cost : list.cost) cost += offset;
      return;
    }

    ++merges_;
    const KnnTable::List mine = list;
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
      list.cost[size] = cost;
      list.poi[size] = poi;
      size += std::exchange(taken_in_[poi], merges_) != merges_ ? 1 : 0;
      if (size < width) list.cost[size] = unreachable;
    }
  }

 private:
  std::vector<uint64_t> taken_in_;
  uint64_t merges_ = 0;
};

// By rank. A node needs no list of its own if no POI lies downhill of it and it has one arc up.
std::vector<KnnTable::Reference> share_lists(const Hierarchy& hierarchy, const Metric& metric,
                                             const Targets& targets, Direction direction,
                                             uint32_t& list_count) {
  std::vector<bool> has_poi_below(hierarchy.rank.size());
  for (const Targets::Entrance& entrance : targets.at.all())
    has_poi_below[hierarchy.rank[entrance.node]] = true;
  for (Rank low = 0; low < has_poi_below.size(); ++low) {
    stop::poll();
    if (!has_poi_below[low]) continue;
    for (const UpArc& arc : metric.climbing(reverse(direction))[low])
      has_poi_below[arc.head] = true;
  }

  std::vector<KnnTable::Reference> references = filled<KnnTable::Reference>(has_poi_below.size());
  for (auto low = static_cast<Rank>(references.size()); low-- > 0;) {
    stop::poll();
    const std::span<const UpArc> up = metric.climbing(direction)[low];
    if (has_poi_below[low] || up.size() != 1)
      references[low] = {0, list_count++};
    else
      references[low] = {references[up[0].head].offset + up[0].cost, references[up[0].head].list};
  }
  return references;
}

}  // namespace

KnnTable KnnTable::build(PoiLayer& layer, Direction direction) {
  const Metric& metric = Metric::require(layer.network());
  const Hierarchy& hierarchy = layer.network().get<Hierarchy>();
  const Targets& targets = layer.get<Targets>(direction);
  const auto ranks = static_cast<Rank>(hierarchy.rank.size());

  const bool shares = !layer.network().is_identity();
  uint32_t list_count = shares ? 0 : ranks;
  std::vector<Reference> by_rank;
  if (shares) {
    by_rank = share_lists(hierarchy, metric, targets, direction, list_count);
  } else {
    for (const Node node : hierarchy.nodes_by_rank()) push_long(by_rank, {0, node});
  }

  std::vector<List> lists = filled(list_count, empty_list());
  Merger merger(targets.poi_count());
  List single = empty_list();
  single.cost[0] = 0;
  for (const Targets::Entrance& entrance : targets.at.all()) {
    stop::poll();
    single.poi[0] = entrance.poi;
    merger.merge(lists[by_rank[hierarchy.rank[entrance.node]].list], single, entrance.cost);
  }

  // A list belongs to the highest node that refers to it, and the others lead up to that one.
  const auto has_own_list = [&](Rank low) {
    const std::span<const UpArc> up = metric.climbing(direction)[low];
    return up.size() != 1 || by_rank[up[0].head].list != by_rank[low].list;
  };
  for (Rank low = 0; low < ranks; ++low) {
    stop::poll();
    const List& list = lists[by_rank[low].list];
    if (list.cost[0] == unreachable || !has_own_list(low)) continue;
    for (const UpArc& arc : metric.climbing(reverse(direction))[low])
      merger.merge(lists[by_rank[arc.head].list], list, arc.cost);
  }
  for (Rank low = ranks; low-- > 0;) {
    stop::poll();
    if (!has_own_list(low)) continue;
    for (const UpArc& arc : metric.climbing(direction)[low])
      merger.merge(lists[by_rank[low].list], lists[by_rank[arc.head].list],
                   arc.cost + by_rank[arc.head].offset);
  }

  std::vector<Reference> by_node;
  for (Node node = 0; shares && node < ranks; ++node)
    push_long(by_node, by_rank[hierarchy.rank[node]]);
  return {{}, std::move(lists), std::move(by_node)};
}

}  // namespace roadknn
