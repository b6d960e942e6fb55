#include "core/aggregate/descent.h"

#include "core/aggregate/cells.h"
#include "core/base/dispatch.h"
#include "core/hierarchy/climb.h"

namespace roadknn {
namespace {

// Members are taken this many at a time, so that their costs stay in vector registers.
constexpr size_t lanes = 8;

ROADKNN_VECTORIZED void relax(Cost* row, const Cost* rows, size_t width,
                              std::span<const UpArc> arcs) {
  for (size_t first = 0; first < width; first += lanes) {
    Cost best[lanes];
    std::copy_n(row + first, lanes, best);
    for (const UpArc& arc : arcs) {
      const Cost* above = rows + arc.depth * width + first;
      for (size_t i = 0; i < lanes; ++i) {
        const Cost cost = above[i] + arc.cost;
        best[i] = cost < best[i] ? cost : best[i];
      }
    }
    std::copy_n(best, lanes, row + first);
  }
}

ROADKNN_VECTORIZED void least_of(Cost* __restrict least, const Cost* __restrict rows, size_t width,
                                 std::span<const Rank> ranks, const uint32_t* depths) {
  for (const Rank rank : ranks) {
    const Cost* row = rows + depths[rank] * width;
    for (size_t first = 0; first < width; first += lanes)
      for (size_t i = 0; i < lanes; ++i)
        least[first + i] = row[first + i] < least[first + i] ? row[first + i] : least[first + i];
  }
}

// The lowest cell that holds the position.
Rank cell_of(const Hierarchy& hierarchy, const Topology& topology, Position position) {
  if (!position.inside_edge()) return hierarchy.rank[position.vertex];
  const Link link = topology.links[position.edge];
  return std::min(hierarchy.rank[link.tail], hierarchy.rank[link.head]);
}

}  // namespace

Descent::Descent(Network& network, const Group& group, Counters& counters)
    : hierarchy_(Hierarchy::require(network)),
      arcs_down_(network.get<Metric>().climbing(reverse(group.direction))),
      counters_(counters),
      width_((group.size() + lanes - 1) / lanes * lanes),
      entry_costs_(width_) {
  climb_all(network, group);
  costs_.reserve(hierarchy_.height * width_);
}

void Descent::climb_all(Network& network, const Group& group) {
  uint32_t deepest = 0;
  for (const Member& member : group.members)
    deepest = std::max(deepest,
                       hierarchy_.depth[cell_of(hierarchy_, network.topology(), member.position)]);
  climbed_.assign((deepest + 1) * width_, none);
  climb_costs_.assign(climbed_.size(), unreachable);

  Climb climb(network, group.direction);
  for (size_t member = 0; member < group.size(); ++member) {
    stop::poll();
    const Position position = group.members[member].position;
    Rank rank = cell_of(hierarchy_, network.topology(), position);
    for (size_t depth = hierarchy_.depth[rank] + 1; depth-- > 0; rank = parent(hierarchy_, rank))
      climbed_[depth * width_ + member] = rank;
    climb.run(departures(network, position, group.direction), [&](const Climb::Step& step) {
      ++counters_.settled;
      climb_costs_[step.depth * width_ + member] = step.cost;
      return true;
    });
  }
}

void Descent::extend(Rank rank) {
  stop::poll();
  ++counters_.settled;
  const size_t start = path_.size() * width_;
  path_.push_back(rank);
  if (costs_.size() == start) costs_.resize(start + width_);
  Cost* row = &costs_[start];
  std::fill_n(row, width_, unreachable);
  if (start < climbed_.size())
    for (size_t member = 0; member < width_; ++member)
      if (climbed_[start + member] == rank) row[member] = climb_costs_[start + member];
  relax(row, costs_.data(), width_, arcs_down_[rank]);
}

const Cost* Descent::costs_to(Rank rank) {
  const size_t depth = hierarchy_.depth[rank];
  missing_.clear();
  size_t kept = depth + 1;
  for (; kept > 0 && (kept > path_.size() || path_[kept - 1] != rank); --kept) {
    missing_.push_back(rank);
    rank = parent(hierarchy_, rank);
  }
  if (!missing_.empty()) path_.resize(kept);
  for (size_t i = missing_.size(); i-- > 0;) extend(missing_[i]);
  return &costs_[depth * width_];
}

const Cost* Descent::costs_into(Rank cell) {
  std::ranges::fill(entry_costs_, unreachable);
  if (const size_t start = hierarchy_.depth[cell] * width_; start < climbed_.size())
    for (size_t member = 0; member < width_; ++member)
      if (climbed_[start + member] == cell) entry_costs_[member] = 0;
  least_of(entry_costs_.data(), costs_.data(), width_, hierarchy_.above[cell],
           hierarchy_.depth.data());
  return entry_costs_.data();
}

}  // namespace roadknn
