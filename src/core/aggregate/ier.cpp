// Incremental Euclidean restriction (Yiu, Mamoulis and Papadias, 2005). Venues come out of a tree
// of boxes in order of the aggregate of their straight-line bounds, and each is then measured by
// road. No road beats the bound, so the search ends at the first box whose bound is too high.
#include "core/aggregate/group_cost_search.h"
#include "core/aggregate/venue_tree.h"
#include "core/search/dijkstra.h"

namespace roadknn {
namespace {

class Candidates {
 public:
  Candidates(Objective& objective, std::string_view algorithm)
      : objective_(objective),
        line_(StraightLine::require(objective.network, algorithm)),
        tree_(objective.tree()),
        beside_members_(objective.venues_beside_members()),
        taken_(objective.venues.size()) {
    for (const Member& member : objective.group.members)
      starts_.push_back(departures(objective.network, member.position, objective.group.direction));
    if (!tree_.nodes.empty()) push(tree_.nodes[0]);
  }

  // `none` when all that are left are postponed. The bounds are from the members' seeds, and do not
  // hold for a venue that a member reaches without any node, so those venues come first.
  Venue next() {
    if (!beside_members_.empty()) {
      const Venue venue = beside_members_.back();
      beside_members_.pop_back();
      taken_.insert(venue);
      return venue;
    }
    while (!objective_.postpones(queue_.top_key())) {
      stop::poll();
      const auto [key, first, count] = queue_.pop();
      if (count == 0 && taken_.insert(first)) return first;
      for (uint32_t child = first; child < first + count; ++child) push(tree_.nodes[child]);
    }
    return none;
  }

  // For a member on an island, straight lines would offer every venue of the mainland in turn. If
  // this member reaches less than an eighth of the network, keeps only the venues that they reach.
  void confine_to(uint32_t member, Counters& counters) {
    if (std::ranges::count(tried_, member) > 0) return;
    tried_.push_back(member);
    const Graph& graph = objective_.network.get<Graph>(objective_.group.direction);
    Dijkstra search(graph, counters);
    search.start(starts_[member]);
    std::vector<Node> reached;
    while (search.frontier() != unreachable) {
      stop::poll();
      if (reached.size() > graph.node_count() / 8) return;
      reached.push_back(search.settle().node);
    }
    queue_.clear();
    for (const Node node : reached)
      for (const Venues::EntryNode& entry : objective_.venues.at[node])
        push(leaf_of(entry.venue, objective_.venues, line_));
  }

 private:
  struct Entry {
    Cost key;
    uint32_t first, count;
  };

  void push(const BoxNode& node) {
    stop::poll();
    const Cost key = objective_.group.total(
        [&](size_t member) { return line_.bound(starts_[member], node.box); });
    if (!objective_.prunes(key)) queue_.push({key, node.first, node.count});
  }

  const Objective& objective_;
  const StraightLine& line_;
  const PoiTree& tree_;
  std::vector<Seeds> starts_;
  std::vector<Venue> beside_members_;
  Marks taken_;
  std::vector<uint32_t> tried_;
  Counters uncounted_;  // a search reports its work on the network only
  Queue<Entry> queue_{uncounted_};
};

class GroupIer : public GroupSearch {
 public:
  GroupIer(Objective& objective, std::string_view algorithm, MakeMemberPaths* paths,
           Counters& counters)
      : counters_(counters),
        candidates_(objective, algorithm),
        cost_search_(objective, paths, counters) {}

  void run() override {
    for (Venue venue = candidates_.next(); venue != none; venue = candidates_.next())
      if (const uint32_t cut_off = cost_search_.evaluate(venue); cut_off != none)
        candidates_.confine_to(cut_off, counters_);
  }

 private:
  Counters& counters_;
  Candidates candidates_;
  GroupCostSearch cost_search_;
};

}  // namespace

std::unique_ptr<GroupSearch> search_by_ier(Objective& objective, Counters& counters) {
  return std::make_unique<GroupIer>(objective, "ier", paths_by_astar, counters);
}

std::unique_ptr<GroupSearch> search_by_ier_hiti(Objective& objective, Counters& counters) {
  return std::make_unique<GroupIer>(objective, "ier_hiti", paths_by_hiti, counters);
}

std::unique_ptr<GroupSearch> search_by_ier_materialized(Objective& objective, Counters& counters) {
  return std::make_unique<GroupIer>(objective, "ier_materialized", paths_by_table, counters);
}

}  // namespace roadknn
