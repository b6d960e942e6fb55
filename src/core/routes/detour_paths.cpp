// Paths around a closure, by A* with CH-potentials (Strasser and Zeitz, 2021). A node's cost to the
// target on the open network is a lower bound of its cost now, and is exact wherever the closure is
// not in the way. So the search settles little more than the route and the nodes around the detour.
//
// Under rules, a closure can also allow U-turns that the hierarchy does not have. The tail of each
// then counts as one more seed of the target, at the cost of turning there and going on.
#include "core/closures/new_turns.h"
#include "core/hierarchy/upward_search.h"
#include "core/routes/path.h"

namespace roadknn {
namespace {

// The cost from any node to one target. That of a node is the least, over the arcs that climb from
// it, of the arc's cost and that of its head; or else its cost straight down to the target.
class Potentials {
 public:
  Potentials(Network& open, Direction direction)
      : rank_(Hierarchy::require(open).rank),
        arcs_(open.get<Metric>().climbing(direction)),
        from_target_(open, reverse(direction)),
        costs_(rank_.size()),
        is_final_(rank_.size()) {}

  void aim(std::span<const Seed> target) {
    costs_.clear();
    is_final_.clear();
    from_target_.run(target, [&](const UpwardSearch::Step& step) {
      costs_.improve(step.rank, step.cost);
      return true;
    });
  }

  Cost of(Node node) {
    for (pending_.assign(1, rank_[node]); !pending_.empty();) {
      const Rank rank = pending_.back();
      const size_t count = pending_.size();
      if (!is_final_[rank])
        for (const UpArc& arc : arcs_[rank]) {
          if (is_final_[arc.head])
            costs_.improve(rank, arc.cost + costs_[arc.head]);
          else
            pending_.push_back(arc.head);
        }
      if (pending_.size() > count) continue;
      is_final_.insert(rank);
      pending_.pop_back();
    }
    return costs_[rank_[node]];
  }

 private:
  const Array<Rank>& rank_;
  const Lists<UpArc>& arcs_;
  UpwardSearch from_target_;
  Distances costs_;  // by rank
  Marks is_final_;
  std::vector<Rank> pending_;
};

class DetourPaths : public Pathfinder {
 public:
  DetourPaths(Network& network, Direction direction, Counters& counters)
      : graph_(network.get<Graph>(direction)),
        counters_(counters),
        potentials_(*network.closure()->open, direction),
        distances_(graph_.node_count()),
        last_legs_(graph_.node_count()),
        queue_(counters),
        tracer_(network, direction) {
    for (Turn turn : network.peek<NewTurns>()->turns) {
      if (direction == Direction::inbound) std::swap(turn.tail, turn.head);
      turn.cost += network.cost_of(turn.dart);
      new_turns_.push_back(turn);
    }
  }

  void start(std::span<const Seed> origin) override { origin_ = origin; }

  Cost cost(std::span<const Seed> target) override {
    aim(target);
    last_legs_.clear();
    for (const Seed& seed : target) last_legs_.improve(seed.node, seed.cost);
    distances_.clear();
    queue_.clear();
    best_ = unreachable;

    for (const Seed& seed : origin_) reach(seed.node, seed.cost);
    while (queue_.top_key() < best_) {
      stop::poll();
      const auto [key, cost, node] = queue_.pop();
      if (cost > distances_[node]) continue;
      ++counters_.settled;
      for (const Arc& arc : graph_.out[node]) reach(arc.head, cost + arc.cost);
    }
    return best_;
  }

  Path path(std::span<const Seed> target) override {
    cost(target);
    return tracer_.trace(distances_, origin_, target);
  }

 private:
  struct Entry {
    Cost key, cost;
    Node node;
  };

  // As in Bellman and Ford's algorithm, each round allows for one more U-turn on the way.
  void aim(std::span<const Seed> target) {
    seeds_.assign(target.begin(), target.end());
    for (size_t aimed = none; aimed != seeds_.size();) {
      stop::poll();
      aimed = seeds_.size();
      potentials_.aim(seeds_);
      for (const Turn& turn : new_turns_)
        if (const Cost cost = turn.cost + potentials_.of(turn.head);
            cost < potentials_.of(turn.tail))
          seeds_.push_back({turn.tail, cost});
    }
  }

  void reach(Node node, Cost cost) {
    if (!distances_.improve(node, cost)) return;
    best_ = std::min(best_, cost + last_legs_[node]);
    if (const Cost key = cost + potentials_.of(node); key < best_) queue_.push({key, cost, node});
  }

  const Graph& graph_;
  Counters& counters_;
  Potentials potentials_;
  std::vector<Turn> new_turns_;  // as the search follows them, with the costs of their darts
  std::vector<Seed> seeds_;
  Distances distances_, last_legs_;
  Queue<Entry> queue_;
  Tracer tracer_;
  std::span<const Seed> origin_;
  Cost best_ = unreachable;
};

}  // namespace

std::unique_ptr<Pathfinder> detour_paths(Network& network, Direction direction,
                                         Counters& counters) {
  return std::make_unique<DetourPaths>(network, direction, counters);
}

}  // namespace roadknn
