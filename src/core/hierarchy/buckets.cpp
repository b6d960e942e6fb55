#include "core/hierarchy/buckets.h"

#include "core/base/error.h"
#include "core/base/sort.h"
#include "core/hierarchy/upward_search.h"

namespace roadknn {
namespace {

struct Entry {
  Rank rank;
  Poi poi;
  Cost cost;
};

bool cheaper(const Hit& a, const Hit& b) { return a.cost < b.cost; }

// Adds one entry for each hub of any of the POI's entrances.
void add_entries(PoiLayer& layer, Poi poi, std::span<const Position> positions, Direction direction,
                 UpwardSearch& upward, std::vector<UpwardSearch::Step>& steps,
                 std::vector<Entry>& entries) {
  const auto start = static_cast<ptrdiff_t>(entries.size());
  for (const Position& position : positions) {
    stop::poll();
    upward.label(arrivals(layer.network(), position, direction), steps);
    for (const UpwardSearch::Step& step : steps) entries.push_back({step.rank, poi, step.cost});
  }
  if (positions.size() < 2) return;
  std::ranges::sort(entries.begin() + start, entries.end(), {},
                    [](const Entry& entry) { return std::pair(entry.rank, entry.cost); });
  const auto repeats =
      std::ranges::unique(entries.begin() + start, entries.end(), {}, &Entry::rank);
  entries.erase(repeats.begin(), repeats.end());
}

}  // namespace

// Only new and moved POIs are searched from. The entries of the rest are copied from the buckets
// as they were, if those are to be had.
Buckets Buckets::build(PoiLayer& layer, Direction direction) {
  const Placement& placement = layer.get<Placement>();
  const Buckets* earlier = layer.predecessor<Buckets>(direction);
  const std::vector<Poi> was = layer.earlier_indexes();
  const size_t ranks = layer.network().node_count();

  UpwardSearch upward(layer.network(), reverse(direction));
  std::vector<UpwardSearch::Step> steps;
  std::vector<Entry> entries;
  std::vector<Poi> becomes;
  const size_t earlier_size = earlier != nullptr ? earlier->at.items.size() : 0;
  for (Poi poi = 0; poi < was.size(); ++poi) {
    if (earlier != nullptr && was[poi] != none) {
      becomes.resize(was[poi], none);
      becomes.push_back(poi);
    } else {
      add_entries(layer, poi, placement.of_poi[poi], direction, upward, steps, entries);
      check_limit(earlier_size + entries.size(), none, "entries in the hierarchy's buckets");
    }
  }
  const auto fresh = Lists<Hit>::gather(ranks, [&](auto emit) {
    for (const Entry& entry : entries) {
      stop::poll();
      emit(entry.rank, {entry.poi, entry.cost});
    }
  });
  entries = std::vector<Entry>();  // gives the memory back

  std::vector<uint32_t> first(ranks + 1);
  std::vector<Hit> hits;
  hits.reserve(earlier_size + fresh.items.size());
  std::vector<Hit> added;
  for (Rank rank = 0; rank < ranks; ++rank) {
    stop::poll();
    added.assign(fresh[rank].begin(), fresh[rank].end());
    sort_long(added, cheaper);
    auto next = added.begin();
    if (earlier != nullptr)
      for (const Hit& old : earlier->at[rank]) {
        if (old.poi >= becomes.size() || becomes[old.poi] == none) continue;
        for (; next != added.end() && cheaper(*next, old); ++next) hits.push_back(*next);
        hits.push_back({becomes[old.poi], old.cost});
      }
    hits.insert(hits.end(), next, added.end());
    first[rank + 1] = static_cast<uint32_t>(hits.size());
  }
  return {{}, {std::move(first), std::move(hits)}};
}

const Buckets& Buckets::require(PoiLayer& layer, Direction direction) {
  Hierarchy::require(layer.network());
  return layer.get<Buckets>(direction);
}

}  // namespace roadknn
