// Paths through the hierarchy: both ends climb, the cheapest node that they share is the top of
// the path, and each shortcut on the way is replaced by the two arcs that it stands for.
#include "core/hierarchy/upward_search.h"
#include "core/routes/path.h"

namespace roadknn {
namespace {

// For each arc of the hierarchy, the lower node that its cost comes through; `none` if an edge is
// as cheap. It is the lowest such node, so that a path never comes back on itself at no cost.
struct Shortcuts : OnHierarchy {
  static constexpr PartInfo info{"shortcuts", Dependency::costs};
  static Shortcuts build(Network& network, Direction);

  struct Middle {
    Rank up = none, down = none;
  };

  Array<Middle> middles;
  Array<Node> nodes;  // by rank

  auto fields() { return std::tie(middles, nodes); }
};

Shortcuts Shortcuts::build(Network& network, Direction) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  const Array<uint32_t>& first = hierarchy.above.first;
  const std::vector<ArcCost> costs = customize(network, hierarchy);
  std::vector<Middle> middles(costs.size());
  for (auto low = static_cast<Rank>(hierarchy.above.size()); low-- > 0;) {
    stop::poll();
    for (uint32_t left = first[low]; left < first[low + 1]; ++left)
      hierarchy.each_triangle(low, left, [&](uint32_t right, uint32_t across) {
        if (costs[left].down + costs[right].up == costs[across].up) middles[across].up = low;
        if (costs[left].up + costs[right].down == costs[across].down) middles[across].down = low;
      });
  }
  each_link_as_arc(network, hierarchy, [&](uint32_t arc, ArcCost edge) {
    if (edge.up == costs[arc].up) middles[arc].up = none;
    if (edge.down == costs[arc].down) middles[arc].down = none;
  });
  return {{}, std::move(middles), hierarchy.nodes_by_rank()};
}

// The upward search from one end of a path, which can be retraced from any node that it reached.
class UpwardPaths {
 public:
  UpwardPaths(Network& network, Direction direction)
      : upward_(network, direction), arcs_(network.get<Metric>().climbing(direction)) {}

  void run(std::span<const Seed> seeds, Counters& counters) {
    steps_.clear();
    upward_.run(seeds, [&](const UpwardSearch::Step& step) {
      steps_.push_back(step);
      return true;
    });
    counters.settled += steps_.size();
  }

  std::span<const UpwardSearch::Step> steps() const { return steps_; }  // by ascending rank

  // The ranks from a step down to where the climb began.
  std::vector<Rank> descend(size_t step) const {
    std::vector<Rank> ranks{steps_[step].rank};
    for (size_t below = step; below-- > 0;) {
      const std::span<const UpArc> arcs = arcs_[steps_[below].rank];
      const auto arc = std::ranges::lower_bound(arcs, ranks.back(), {}, &UpArc::head);
      if (arc != arcs.end() && arc->head == ranks.back() &&
          steps_[below].cost + arc->cost == steps_[step].cost)
        ranks.push_back(steps_[step = below].rank);
    }
    return ranks;
  }

 private:
  UpwardSearch upward_;
  const Lists<UpArc>& arcs_;
  std::vector<UpwardSearch::Step> steps_;
};

class HierarchyPaths : public Pathfinder {
 public:
  HierarchyPaths(Network& network, Direction direction, Counters& counters)
      : network_(network),
        direction_(direction),
        counters_(counters),
        hierarchy_(Hierarchy::require(network)),
        out_(network, direction),
        back_(network, reverse(direction)) {}

  void start(std::span<const Seed> origin) override { out_.run(origin_ = origin, counters_); }

  Cost cost(std::span<const Seed> target) override {
    Cost best = unreachable;
    for (const Seed& seed : target) best = std::min(best, meet(seed).cost);
    return best;
  }

  Path path(std::span<const Seed> target) override {
    Path path;
    std::vector<Rank> ranks;
    for (const Seed& seed : target) {
      const Top top = meet(seed);
      if (top.cost >= path.cost) continue;
      std::tie(path.cost, path.arrival) = std::pair(top.cost, seed);
      ranks = out_.descend(top.out);
      std::ranges::reverse(ranks);
      const std::vector<Rank> down = back_.descend(top.back);
      ranks.insert(ranks.end(), down.begin() + 1, down.end());
    }
    if (ranks.empty()) return path;

    path.departure = {none, unreachable};
    for (const Seed& seed : origin_)
      if (hierarchy_.rank[seed.node] == ranks.front() && seed.cost < path.departure.cost)
        path.departure = seed;
    path.hops = unpack(std::move(ranks));
    return path;
  }

 private:
  struct Top {
    Cost cost = unreachable;
    size_t out = 0, back = 0;
  };

  Top meet(Seed seed) {
    stop::poll();
    back_.run({&seed, 1}, counters_);
    const auto out = out_.steps();
    const auto back = back_.steps();
    Top top;
    for (size_t i = 0, j = 0; i < out.size() && j < back.size();) {
      if (out[i].rank == back[j].rank && out[i].cost + back[j].cost < top.cost)
        top = {out[i].cost + back[j].cost, i, j};
      ++(out[i].rank < back[j].rank ? i : j);
    }
    return top;
  }

  std::vector<Hop> unpack(std::vector<Rank> ahead) {
    const Shortcuts& shortcuts = network_.get<Shortcuts>();
    const Graph& graph = network_.get<Graph>(direction_);
    std::ranges::reverse(ahead);
    std::vector<Hop> hops;
    while (ahead.size() > 1) {
      stop::poll();
      const Rank from = ahead.back();
      const Rank to = ahead[ahead.size() - 2];
      const auto middles = shortcuts.middles[hierarchy_.arc(from, to)];
      const bool up = (from < to) == (direction_ == Direction::outbound);
      if (const Rank middle = up ? middles.up : middles.down; middle != none) {
        ahead.insert(ahead.end() - 1, middle);
        continue;
      }
      const Arc arc = std::ranges::min(graph.out[shortcuts.nodes[from]], {}, [&](Arc each) {
        return each.head == shortcuts.nodes[to] ? each.cost : unreachable;
      });
      hops.push_back({shortcuts.nodes[from], arc.dart});
      ahead.pop_back();
    }
    return hops;
  }

  Network& network_;
  Direction direction_;
  Counters& counters_;
  const Hierarchy& hierarchy_;
  UpwardPaths out_, back_;
  std::span<const Seed> origin_;
};

}  // namespace

std::unique_ptr<Pathfinder> hierarchy_paths(Network& network, Direction direction,
                                            Counters& counters) {
  return std::make_unique<HierarchyPaths>(network, direction, counters);
}

}  // namespace roadknn
