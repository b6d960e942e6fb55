// One sweep up the hierarchy gives each node the nearest POIs downhill of it, and one sweep down
// adds those that it reaches by climbing first. Cutting every list short loses nothing: a POI that
// is not among a neighbour's nearest is not among ours by way of that neighbour.
#include "core/hierarchy/knn_table.h"

#include "core/base/long_vectors.h"
#include "core/hierarchy/knn_lists.h"
#include "core/hierarchy/metric.h"

namespace roadknn {
namespace {

class TableBuilder {
 public:
  TableBuilder(PoiLayer& layer, Direction direction)
      : hierarchy_(Hierarchy::require(layer.network())),
        up_(layer.network().get<Metric>().climbing(direction)),
        down_(layer.network().get<Metric>().climbing(reverse(direction))),
        targets_(layer.get<Targets>(direction)),
        node_of_(hierarchy_.nodes_by_rank()),
        marks_(node_of_.size()),
        is_identity_(layer.network().is_identity()) {}

  KnnTable build(uint32_t width) {
    mark();
    const uint32_t list_count = share_lists();
    KnnLists lists(width, list_count, targets_.poi_count());
    for (uint32_t list = 0; list < list_count; ++list) lists.add();
    for (const Targets::Entrance& entrance : targets_.at.all()) {
      stop::poll();
      lists.offer(references_[entrance.node].list[0], {entrance.poi, entrance.cost});
    }

    for (Rank low = 0; low < marks_.size(); ++low) {
      stop::poll();
      if (!marks_[low].has_poi_below) continue;
      for (const UpArc& arc : down_[low])
        lists.merge(own_list(arc.head), lists[own_list(low)], arc.cost);
    }
    for (auto low = static_cast<Rank>(marks_.size()); low-- > 0;) {
      stop::poll();
      if (!marks_[low].has_own_list) continue;
      for (const Way& way : ways_on(low)) lists.merge(own_list(low), lists[way.list], way.cost);
    }
    return lists.finish(std::move(references_), targets_, list_count);
  }

 private:
  struct Marks {
    bool has_poi_below : 1, is_above_fork : 1, has_own_list : 1;
  };
  struct Way {
    uint32_t list;
    Cost cost;
  };

  void mark() {
    for (const Targets::Entrance& entrance : targets_.at.all())
      marks_[hierarchy_.rank[entrance.node]].has_poi_below = true;
    for (Rank low = 0; low < marks_.size(); ++low) {
      stop::poll();
      if (marks_[low].has_poi_below)
        for (const UpArc& arc : down_[low]) marks_[arc.head].has_poi_below = true;
      if (is_identity_ &&
          (marks_[low].has_poi_below || marks_[low].is_above_fork || up_[low].size() > 2))
        for (const UpArc& arc : up_[low]) marks_[arc.head].is_above_fork = true;
    }
  }

  // A node needs no list if no POI lies downhill of it, and its arcs up lead to two lists at most.
  // Above a node that has a list, two are too many: the chain between them would then need three.
  // That does not hold under rules, where a chain has nodes for each direction, with one way on.
  uint32_t share_lists() {
    references_ = filled<KnnTable::References>(marks_.size());
    uint32_t list_count = 1;
    for (auto low = static_cast<Rank>(marks_.size()); low-- > 0;) {
      stop::poll();
      KnnTable::References& references = references_[node_of_[low]];
      const std::span<const Way> ways = ways_on(low);
      if (marks_[low].has_poi_below || ways.size() > (marks_[low].is_above_fork ? 1U : 2U)) {
        marks_[low].has_own_list = true;
        references.list[0] = list_count++;
        continue;
      }
      for (size_t i = 0; i < ways.size(); ++i) {
        references.list[i] = ways[i].list;
        references.offset[i] = ways[i].cost;
      }
    }
    return list_count;
  }

  // The lists that a node's arcs up lead to, each once. Good until the next call.
  std::span<const Way> ways_on(Rank low) {
    ways_.clear();
    for (const UpArc& arc : up_[low]) {
      const KnnTable::References& above = references_[node_of_[arc.head]];
      for (uint32_t i = 0; i < above.size() && above.list[i] != 0; ++i) {
        const Cost cost = arc.cost + above.offset[i];
        if (const auto known = std::ranges::find(ways_, above.list[i], &Way::list);
            known != ways_.end())
          known->cost = std::min(known->cost, cost);
        else
          ways_.push_back({above.list[i], cost});
      }
    }
    return ways_;
  }

  uint32_t own_list(Rank rank) const { return references_[node_of_[rank]].list[0]; }

  const Hierarchy& hierarchy_;
  const Lists<UpArc>& up_;
  const Lists<UpArc>& down_;
  const Targets& targets_;
  std::vector<Node> node_of_;  // by rank
  std::vector<Marks> marks_;   // by rank
  std::vector<KnnTable::References> references_;
  std::vector<Way> ways_;
  bool is_identity_;
};

}  // namespace

uint32_t KnnTable::size_for(const PoiLayer& layer, uint32_t k) {
  const size_t wanted = std::min<size_t>(k, layer.pois().size());
  for (uint32_t size = 0; size < widths.size(); ++size)
    if (wanted < widths[size]) return size;
  return none;
}

const PartInfo& KnnTable::info_of(uint32_t size) {
  static constexpr std::array<PartInfo, widths.size()> infos{{
      {"answers", Dependency::costs, true},
      {"answers_32", Dependency::costs, true},
      {"answers_64", Dependency::costs, true},
      {"answers_128", Dependency::costs, true},
  }};
  return infos[size];
}

const KnnTable* KnnTable::peek(PoiLayer& layer, Direction direction, uint32_t size) {
  return layer.peek_as<KnnTable>(info_of(size), direction);
}

const KnnTable& KnnTable::get(PoiLayer& layer, Direction direction, uint32_t size) {
  if (const KnnTable* table = peek(layer, direction, size)) return *table;
  Metric::require(layer.network());
  return layer.get_as<KnnTable>(info_of(size), direction, [&](Direction form) {
    return TableBuilder(layer, form).build(widths[size]);
  });
}

}  // namespace roadknn
