// One upward search runs from all sources together, and each node keeps its cheapest source. Every
// shortest path has a highest node, whose bucket lists the target. Buckets are sorted by cost, so
// merging those that the search reached gives the pairs in order.
#include "core/base/sort.h"
#include "core/hierarchy/buckets.h"
#include "core/hierarchy/metric.h"
#include "core/join/pairs.h"

namespace roadknn {
namespace {

class HierarchyPairs : public Pairs {
 public:
  HierarchyPairs(const JoinInput& input, Counters& counters)
      : buckets_(Buckets::require(input.targets, input.direction)),
        labels_(buckets_.at.size()),
        cursors_(counters) {
    Network& network = input.targets.network();
    const Hierarchy& hierarchy = network.get<Hierarchy>();
    for (const auto& seed : input.sources.get<Targets>(reverse(input.direction)).at.all()) {
      if (!input.wanted_sources(seed.poi)) continue;
      add_ancestors(hierarchy, hierarchy.rank[seed.node]);
      offer(hierarchy.rank[seed.node], seed.cost, seed.poi);
    }

    std::vector<Rank> ranks = labels_.touched();
    sort_long(ranks, std::less());
    const Lists<UpArc>& arcs = network.get<Metric>().climbing(input.direction);
    for (const Rank rank : ranks) {
      stop::poll();
      const Label label = labels_[rank];
      if (label.cost == unreachable) continue;
      ++counters.settled;
      for (const UpArc& arc : arcs[rank]) offer(arc.head, label.cost + arc.cost, label.source);
      read_from(rank, 0);
    }
  }

  void next(Cost bound, std::vector<Pair>& pairs) override {
    bound = std::min(bound, cursors_.top_key());
    while (!cursors_.empty() && cursors_.top_key() <= bound) {
      stop::poll();
      const auto [cost, rank, index] = cursors_.pop();
      pairs.push_back({cost, buckets_.at[rank][index].poi, labels_[rank].source});
      read_from(rank, index + 1);
    }
  }

 private:
  struct Label {
    Cost cost;
    Poi source;
    bool added;
  };

  struct Cursor {
    Cost key;
    Rank rank;
    uint32_t index;
  };

  void add_ancestors(const Hierarchy& hierarchy, Rank rank) {
    stop::poll();
    for (; rank != none && !labels_[rank].added; rank = hierarchy.parent(rank))
      labels_.touch(rank) = {unreachable, none, true};
  }

  void offer(Rank rank, Cost cost, Poi source) {
    Label& label = labels_.edit(rank);
    if (std::pair(cost, source) < std::pair(label.cost, label.source)) label = {cost, source, true};
  }

  void read_from(Rank rank, uint32_t index) {
    if (const std::span<const Hit> bucket = buckets_.at[rank]; index < bucket.size())
      cursors_.push({labels_[rank].cost + bucket[index].cost, rank, index});
  }

  const Buckets& buckets_;
  Scratch<Label> labels_;  // by rank
  Queue<Cursor> cursors_;
};

}  // namespace

std::unique_ptr<Pairs> hierarchy_pairs(const JoinInput& input, Counters& counters) {
  return std::make_unique<HierarchyPairs>(input, counters);
}

}  // namespace roadknn
