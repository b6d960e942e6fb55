#include "core/hierarchy/downward_sweep.h"

#include <utility>

#include "core/base/dispatch.h"

namespace roadknn {
namespace {

// Lanes are taken this many at a time, so that their costs stay in vector registers.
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

}  // namespace

DownwardSweep::DownwardSweep(Network& network, Direction direction, std::vector<Source> sources,
                             Counters& counters)
    : hierarchy_(Hierarchy::require(network)),
      arcs_down_(network.get<Metric>().climbing(reverse(direction))),
      counters_(counters),
      source_costs_(sources.size()) {
  place(split_into_lanes(std::move(sources)));
  for (size_t first = 0; first < width_; first += lanes)
    climb(first, network.get<Metric>().climbing(direction));
  entry_costs_.resize(width_);
  costs_.reserve(hierarchy_.height * width_);
}

// The first start of each lane is its lowest, and the others are ancestors of that one.
std::vector<DownwardSweep::Source> DownwardSweep::split_into_lanes(std::vector<Source> sources) {
  std::vector<Source> all;
  for (Source& source : sources) {
    stop::poll();
    std::ranges::sort(source, {}, &Start::rank);
    all.emplace_back();
    for (const Start& start : source) {
      Rank above = all.back().empty() ? start.rank : all.back().back().rank;
      while (above < start.rank) above = hierarchy_.parent(above);
      if (above != start.rank) all.emplace_back();
      all.back().push_back(start);
    }
    first_lane_.push_back(static_cast<uint32_t>(all.size()));
  }
  return all;
}

void DownwardSweep::place(const std::vector<Source>& starts) {
  width_ = (starts.size() + lanes - 1) / lanes * lanes;
  uint32_t deepest = 0;
  for (const Source& lane : starts)
    if (!lane.empty()) deepest = std::max(deepest, hierarchy_.depth[lane.front().rank]);
  climbed_.assign((deepest + 1) * width_, none);
  upward_costs_.assign(climbed_.size(), unreachable);

  for (size_t lane = 0; lane < starts.size(); ++lane) {
    stop::poll();
    if (starts[lane].empty()) continue;
    Rank rank = starts[lane].front().rank;
    for (size_t depth = hierarchy_.depth[rank] + 1; depth-- > 0; rank = hierarchy_.parent(rank))
      climbed_[depth * width_ + lane] = rank;
    for (const Start& start : starts[lane]) {
      Cost& cost = upward_costs_[hierarchy_.depth[start.rank] * width_ + lane];
      cost = std::min(cost, start.cost);
    }
  }
}

std::vector<Rank> DownwardSweep::roots(size_t source) const {
  std::vector<Rank> all;
  for (size_t lane = first_lane_[source]; lane < first_lane_[source + 1]; ++lane)
    if (climbed_[lane] != none && std::ranges::count(all, climbed_[lane]) == 0)
      all.push_back(climbed_[lane]);
  return all;
}

const Cost* DownwardSweep::by_source(const Cost* row) {
  if (first_lane_.back() == source_costs_.size()) return row;
  for (size_t source = 0; source < source_costs_.size(); ++source)
    source_costs_[source] =
        *std::min_element(row + first_lane_[source], row + first_lane_[source + 1]);
  return source_costs_.data();
}

// Lanes whose paths have met climb the rest of the way as one.
void DownwardSweep::climb(size_t first, const Lists<UpArc>& arcs_up) {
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
    for (size_t lane = 0; lane < width_; ++lane)
      if (climbed_[start + lane] == rank) row[lane] = upward_costs_[start + lane];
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
  return by_source(&costs_[depth * width_]);
}

const Cost* DownwardSweep::costs_into(Rank cell) {
  std::ranges::fill(entry_costs_, unreachable);
  if (const size_t start = hierarchy_.depth[cell] * width_; start < climbed_.size())
    for (size_t lane = 0; lane < width_; ++lane)
      if (climbed_[start + lane] == cell) entry_costs_[lane] = 0;
  for (size_t first = 0; first < width_; first += lanes)
    least_of(&entry_costs_[first], &costs_[first], width_, hierarchy_.above[cell],
             hierarchy_.depth.data());
  return by_source(entry_costs_.data());
}

}  // namespace roadknn
