#include "core/aggregate/descent.h"

#include <utility>

#include "core/aggregate/site_cells.h"
#include "core/base/dispatch.h"

namespace roadknn {
namespace {

// Members are taken this many at a time, so that their costs stay in vector registers.
constexpr size_t lanes = 8;
using Lanes = std::array<Cost, lanes>;

// Lowers each of `costs` to the one in `other` plus `extra`.
[[gnu::always_inline]] inline void lower(Cost* __restrict costs, const Cost* __restrict other,
                                         Cost extra) {
#pragma GCC unroll 4
  for (size_t i = 0; i < lanes; ++i) costs[i] = std::min(other[i] + extra, costs[i]);
}

// These three work on one block of lanes, in rows that are `width` apart.
ROADKNN_VECTORIZED void push_up(Lanes from, Cost* rows, size_t width, std::span<const UpArc> arcs) {
  for (const UpArc& arc : arcs) lower(rows + arc.depth * width, from.data(), arc.cost);
}

ROADKNN_VECTORIZED void pull_down(Cost* __restrict to, const Cost* __restrict rows, size_t width,
                                  std::span<const UpArc> arcs) {
  for (const UpArc& arc : arcs) lower(to, rows + arc.depth * width, arc.cost);
}

ROADKNN_VECTORIZED void least_of(Cost* __restrict to, const Cost* __restrict rows, size_t width,
                                 std::span<const Rank> ranks, const uint32_t* depths) {
  for (const Rank rank : ranks) lower(to, rows + depths[rank] * width, 0);
}

// The lowest cell that holds the position.
Rank cell_of(const Hierarchy& hierarchy, const Topology& topology, Position position) {
  if (!position.inside_edge()) return hierarchy.rank[position.vertex];
  const Link link = topology.links[position.edge];
  return std::min(hierarchy.rank[link.tail], hierarchy.rank[link.head]);
}

}  // namespace

DownwardSweep::DownwardSweep(Network& network, const Group& group, Counters& counters)
    : hierarchy_(Hierarchy::require(network)),
      arcs_down_(network.get<Metric>().climbing(reverse(group.direction))),
      counters_(counters),
      width_((group.size() + lanes - 1) / lanes * lanes),
      entry_costs_(width_) {
  place(network, group);
  for (size_t first = 0; first < width_; first += lanes)
    upward(first, network.get<Metric>().climbing(group.direction));
  costs_.reserve(hierarchy_.height * width_);
}

void DownwardSweep::place(Network& network, const Group& group) {
  uint32_t deepest = 0;
  for (const Member& member : group.members)
    deepest = std::max(deepest,
                       hierarchy_.depth[cell_of(hierarchy_, network.topology(), member.position)]);
  climbed_.assign((deepest + 1) * width_, none);
  upward_costs_.assign(climbed_.size(), unreachable);

  for (size_t member = 0; member < group.size(); ++member) {
    stop::poll();
    const Position position = group.members[member].position;
    Rank rank = cell_of(hierarchy_, network.topology(), position);
    for (size_t depth = hierarchy_.depth[rank] + 1; depth-- > 0; rank = hierarchy_.parent(rank))
      climbed_[depth * width_ + member] = rank;
    for (const End& end : departures(network, position, group.direction)) {
      Cost& cost = upward_costs_[hierarchy_.depth[hierarchy_.rank[end.vertex]] * width_ + member];
      cost = std::min(cost, end.cost);
    }
  }
}

// Members whose paths have met climb the rest of the way as one.
void DownwardSweep::upward(size_t first, const Lists<UpArc>& arcs_up) {
  stop::poll();
  for (size_t depth = climbed_.size() / width_; depth-- > 1;) {
    const Rank* ranks = &climbed_[depth * width_ + first];
    Lanes waiting;
    std::copy_n(&upward_costs_[depth * width_ + first], lanes, waiting.begin());
    for (size_t leader = 0; leader < lanes; ++leader) {
      if (waiting[leader] == unreachable) continue;
      Lanes together;
      for (size_t i = 0; i < lanes; ++i)
        together[i] =
            ranks[i] == ranks[leader] ? std::exchange(waiting[i], unreachable) : unreachable;
      ++counters_.settled;
      push_up(together, &upward_costs_[first], width_, arcs_up[ranks[leader]]);
    }
  }
}

void DownwardSweep::extend(Rank rank) {
  stop::poll();
  ++counters_.settled;
  const size_t start = path_.size() * width_;
  path_.push_back(rank);
  if (costs_.size() == start) costs_.resize(start + width_);
  Cost* row = &costs_[start];
  std::fill_n(row, width_, unreachable);
  if (start < climbed_.size())
    for (size_t member = 0; member < width_; ++member)
      if (climbed_[start + member] == rank) row[member] = upward_costs_[start + member];
  for (size_t first = 0; first < width_; first += lanes)
    pull_down(row + first, &costs_[first], width_, arcs_down_[rank]);
}

const Cost* DownwardSweep::costs_to(Rank rank) {
  const size_t depth = hierarchy_.depth[rank];
  missing_.clear();
  size_t kept = depth + 1;
  for (; kept > 0 && (kept > path_.size() || path_[kept - 1] != rank); --kept) {
    missing_.push_back(rank);
    rank = hierarchy_.parent(rank);
  }
  if (!missing_.empty()) path_.resize(kept);
  for (size_t i = missing_.size(); i-- > 0;) extend(missing_[i]);
  return &costs_[depth * width_];
}

const Cost* DownwardSweep::costs_into(Rank cell) {
  std::ranges::fill(entry_costs_, unreachable);
  if (const size_t start = hierarchy_.depth[cell] * width_; start < climbed_.size())
    for (size_t member = 0; member < width_; ++member)
      if (climbed_[start + member] == cell) entry_costs_[member] = 0;
  for (size_t first = 0; first < width_; first += lanes)
    least_of(&entry_costs_[first], &costs_[first], width_, hierarchy_.above[cell],
             hierarchy_.depth.data());
  return entry_costs_.data();
}

}  // namespace roadknn
