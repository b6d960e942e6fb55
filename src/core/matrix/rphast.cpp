// RPHAST (Delling, Goldberg and Werneck, 2011), for a block of origins at once. A shortest path
// climbs the hierarchy and then descends. The origins climb together, and then one sweep in
// descending rank over the nodes above the targets gives each of those its costs from its
// ancestors'.
//
// Ranks are a postorder of the elimination tree. So in either pass, the only nodes whose costs are
// still needed lie on one path of the tree, and lanes are kept by depth and not by node. They stay
// in the processor's first cache, however large the network is.
#include "core/base/dispatch.h"
#include "core/matrix/arc_lengths.h"
#include "core/matrix/lanes.h"
#include "core/matrix/target_subgraph.h"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ROADKNN_AVX512 __attribute__((target("avx512f")))
#define ROADKNN_HAS_AVX512 __builtin_cpu_supports("avx512f")
#else
#define ROADKNN_AVX512
#define ROADKNN_HAS_AVX512 false
#endif

namespace roadknn {
namespace {

template <bool WithLengths>
class Rphast : public MatrixSearch {
 public:
  Rphast(MatrixSetup& setup, VectorWidth width)
      : hierarchy_(Hierarchy::require(setup.network)),
        arcs_up_(setup.network.get<Metric>().climbing(setup.options.direction)),
        subgraph_(setup),
        max_cost_(setup.options.max_cost),
        width_(width),
        counters_(setup.counters),
        by_depth_(stored * hierarchy_.height),
        is_reached_(hierarchy_.height),
        by_column_(stored * setup.column_count, no_path_[0]) {
    if constexpr (WithLengths)
      lengths_up_ = setup.network.get<ArcLengths>().climbing(setup.options.direction).data();
  }

  void run(std::span<const MatrixSeed> seeds, size_t count, MatrixRows& rows) override {
    starts_.assign(seeds.begin(), seeds.end());
    for (MatrixSeed& start : starts_) start.node = hierarchy_.rank[start.node];
    std::ranges::stable_sort(starts_, {}, &MatrixSeed::node);
    if (width_ == VectorWidth::avx512)
      search_avx512();
    else if (width_ == VectorWidth::avx2)
      search_avx2();
    else
      search<16>();
    counters_.settled += climbed_.size() - 1 + subgraph_.nodes.size();
    transpose(count, rows);
  }

 private:
  static constexpr size_t stored = WithLengths ? 2 : 1;

  ROADKNN_AVX512 void search_avx512() { search<64>(); }
  ROADKNN_AVX2 void search_avx2() { search<32>(); }

  template <size_t Bytes>
  [[gnu::always_inline]] void search() {
    climb<Lanes<Bytes, WithLengths>>();
    sweep<Lanes<Bytes, WithLengths>>();
  }

  // Visits the ancestors of all the starts in ascending rank. A path up the tree is followed only
  // as far as the next start's rank, since from there on it is that start's path too.
  template <class Costs>
  [[gnu::always_inline]] void climb() {
    std::ranges::fill(by_depth_, no_path_[0]);
    climbed_.assign(1, 0);
    climbed_lanes_.assign(stored, no_path_[0]);
    for (size_t i = 0; i < starts_.size(); ++i) {
      stop::poll();
      place(starts_[i]);
      const Rank end = i + 1 < starts_.size() ? starts_[i + 1].node : none;
      uint32_t depth = hierarchy_.depth[starts_[i].node];
      for (Rank rank = starts_[i].node; rank < end; rank = hierarchy_.parent(rank), --depth) {
        if (std::exchange(is_reached_[depth], 0) == 0) continue;
        StoredLanes* here = &by_depth_[stored * depth];
        const Costs costs(here);
        for (uint32_t at = arcs_up_.first[rank], last = arcs_up_.first[rank + 1]; at < last; ++at) {
          const UpArc arc = arcs_up_.items[at];
          costs.relax_into(&by_depth_[stored * arc.depth], arc.cost,
                           WithLengths ? lengths_up_[at] : 0);
          is_reached_[arc.depth] = 1;
        }
        climbed_.push_back(rank);
        for (size_t part = 0; part < stored; ++part) climbed_lanes_.push_back(here[part]);
        Costs(no_path_.data()).store(here);
      }
    }
  }

  void place(const MatrixSeed& start) {
    const uint32_t depth = hierarchy_.depth[start.node];
    is_reached_[depth] = 1;
    StoredLanes* lanes = &by_depth_[stored * depth];
    if (start.cost >= lanes[0].of[start.owner]) return;
    lanes[0].of[start.owner] = start.cost;
    if constexpr (WithLengths) lanes[1].of[start.owner] = start.length;
  }

  template <class Costs>
  [[gnu::always_inline]] void sweep() {
    StoredLanes* const by_depth = by_depth_.data();
    StoredLanes* const by_column = by_column_.data();
    const TargetSubgraph::SweptLink* const links = subgraph_.links.data();
    const double* const lengths = subgraph_.lengths.data();
    size_t top = climbed_.size() - 1;
    size_t at = 0;
    for (const TargetSubgraph::SweptNode node : subgraph_.nodes) {
      stop::poll();
      while (climbed_[top] > node.rank) --top;
      Costs costs(&climbed_lanes_[climbed_[top] == node.rank ? stored * top : 0]);
      for (const size_t end = at + node.arcs_in; at < end; ++at)
        costs.relax(Costs(by_depth + stored * links[at].other), links[at].cost,
                    WithLengths ? lengths[at] : 0);
      costs.store(by_depth + stored * node.depth);
      for (const size_t end = at + node.arcs_out; at < end; ++at)
        costs.relax_into(by_column + stored * links[at].other, links[at].cost,
                         WithLengths ? lengths[at] : 0);
    }
  }

  // Turns the columns' lanes into rows, a few cache lines at a time, and leaves them `unreachable`.
  void transpose(size_t count, MatrixRows& rows) {
    constexpr size_t tile = 32;
    const size_t columns = by_column_.size() / stored;
    const Cost max_cost = max_cost_;
    for (size_t first = 0; first < columns; first += tile) {
      stop::poll();
      const size_t size = std::min(tile, columns - first);
      StoredLanes* lanes = &by_column_[stored * first];
      for (size_t row = 0; row < count; ++row) {
        const size_t to = row * rows.stride + first;
        for (size_t i = 0; i < size; ++i) {
          const Cost cost = lanes[stored * i].of[row];
          rows.costs[to + i] = cost <= max_cost ? cost : unreachable;
          if constexpr (WithLengths) rows.lengths[to + i] = lanes[stored * i + 1].of[row];
        }
      }
      std::fill_n(lanes, stored * size, no_path_[0]);
    }
  }

  const std::array<StoredLanes, 2> no_path_{StoredLanes::all_unreachable(),
                                            StoredLanes::all_unreachable()};
  const Hierarchy& hierarchy_;
  const Lists<UpArc>& arcs_up_;
  const double* lengths_up_ = nullptr;
  TargetSubgraph subgraph_;
  Cost max_cost_;
  VectorWidth width_;
  Counters& counters_;

  std::vector<MatrixSeed> starts_;  // with ranks for nodes, ascending
  std::vector<StoredLanes> by_depth_;
  std::vector<uint32_t> is_reached_;  // by depth

  // The nodes that the climb reached, ascending, after one entry that has no path in any lane.
  std::vector<Rank> climbed_;
  std::vector<StoredLanes> climbed_lanes_;

  std::vector<StoredLanes> by_column_;
};

}  // namespace

VectorWidth widest_vectors() {
  if (ROADKNN_HAS_AVX512) return VectorWidth::avx512;
  return has_avx2() ? VectorWidth::avx2 : VectorWidth::baseline;
}

std::unique_ptr<MatrixSearch> rphast_matrix(MatrixSetup setup, VectorWidth width) {
  if (setup.options.with_lengths) return std::make_unique<Rphast<true>>(setup, width);
  return std::make_unique<Rphast<false>>(setup, width);
}

}  // namespace roadknn
