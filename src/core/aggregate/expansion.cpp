#include "core/aggregate/expansion.h"

namespace roadknn {
namespace {

// The factor on each member's search radius by which the searches are scheduled. Under a maximum, a
// member of half the weight may have to come twice as far, so their search runs that much ahead, up
// to four times. Under a sum that gains little, and all keep the same pace.
std::vector<double> paces_of(const Group& group) {
  std::vector<double> paces(group.size(), 1);
  if (group.aggregate == Aggregate::sum) return paces;
  const double heaviest = std::ranges::max(group.members, {}, &Member::weight).weight;
  for (size_t member = 0; member < group.size(); ++member)
    if (const double weight = group.members[member].weight; weight > 0)
      paces[member] = std::max(weight / heaviest, 0.25);
  return paces;
}

}  // namespace

Expansion::Expansion(const Objective& objective, Counters& counters)
    : objective_(objective),
      counters_(counters),
      frontiers_(objective.group.size()),
      paces_(paces_of(objective.group)),
      pending_(counters),
      visits_(objective.network.node_count()),
      is_seen_(objective.venues.size()) {
  static_assert(limits::members <= std::numeric_limits<uint16_t>::max());
  const Group& group = objective.group;
  const Graph& graph = objective.network.get<Graph>(group.direction);
  searches_.reserve(group.size());
  for (uint32_t member = 0; member < group.size(); ++member) {
    const Position& position = group.members[member].position;
    searches_.emplace_back(graph, counters)
        .start(departures(objective.network, position, group.direction));
    queue_up(member);
  }
  seen_ = objective.venues_beside_members();
  for (const Venue venue : seen_) is_seen_.insert(venue);
}

void Expansion::see(Node node) {
  for (const Venues::EntryNode& entry : objective_.venues.at[node])
    if (is_seen_.insert(entry.venue)) seen_.push_back(entry.venue);
}

void Expansion::queue_up(uint32_t member) {
  frontiers_[member] = searches_[member].frontier();
  if (frontiers_[member] != unreachable)
    pending_.push({paces_[member] * frontiers_[member], member});
}

// The member whose search is farthest behind settles a batch of nodes. Batches get longer as the
// searches grow, so that each runs for a while in a warm cache and none overshoots by more than a
// few per cent.
std::span<const Node> Expansion::grow() {
  check_memory(counters_);
  complete_.clear();
  const size_t members = searches_.size();
  const uint64_t batch_size = 1 + std::min<uint64_t>(settled_ / (32 * members), 255);
  for (size_t batch = 0; batch < members && !pending_.empty(); ++batch) {
    stop::poll();
    const uint32_t member = pending_.pop().member;
    auto& search = searches_[member];
    for (uint64_t i = 0; i < batch_size && search.frontier() != unreachable; ++i) {
      const Node node = search.settle().node;
      ++settled_;
      if (visits_[node] == 0) {
        visits_.touch(node);
        see(node);
      }
      if (++visits_.edit(node) == members) complete_.push_back(node);
    }
    queue_up(member);
  }
  return complete_;
}

}  // namespace roadknn
