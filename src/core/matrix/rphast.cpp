// RPHAST (Delling, Goldberg and Werneck, 2011), for a block of origins at once. A shortest path
// climbs the hierarchy and then descends. The origins climb together, and then one sweep in
// descending rank over the nodes above the targets gives each of those its costs from its
// ancestors'.
//
// Ranks are a postorder of the elimination tree. So in either pass, the only nodes whose costs are
// still needed lie on one path of the tree, and lanes are kept by depth and not by node. They stay
// in the processor's first cache, however large the network is.
#include "core/base/dispatch.h"
#include "core/base/prefetch.h"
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

struct Tile {
  size_t rows, columns;
  size_t from_stride, to_stride;
};

// Works on squares of four by four, so it may read and write up to three more rows and columns.
// What is above `limit` becomes `unreachable`.
ROADKNN_VECTORIZED void transpose_tile(const StoredLanes* from, Tile tile, double limit,
                                       double* to) {
  // NOLINTNEXTLINE(modernize-use-using): as in dispatch.h
  typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
  const Four no_path = Four{} + unreachable;
  for (size_t row = 0; row < tile.rows; row += 4)
    for (size_t column = 0; column < tile.columns; column += 4) {
      Four in[4];
#pragma GCC unroll 4
      for (size_t i = 0; i < 4; ++i) {
        in[i] = *reinterpret_cast<const Four*>(&from[(column + i) * tile.from_stride].of[row]);
        in[i] = in[i] > limit ? no_path : in[i];
      }
      const Four even_low = __builtin_shufflevector(in[0], in[1], 0, 4, 2, 6);
      const Four odd_low = __builtin_shufflevector(in[0], in[1], 1, 5, 3, 7);
      const Four even_high = __builtin_shufflevector(in[2], in[3], 0, 4, 2, 6);
      const Four odd_high = __builtin_shufflevector(in[2], in[3], 1, 5, 3, 7);
      const auto out = [&](size_t i) { return to + (row + i) * tile.to_stride + column; };
      *reinterpret_cast<Four*>(out(0)) = __builtin_shufflevector(even_low, even_high, 0, 1, 4, 5);
      *reinterpret_cast<Four*>(out(1)) = __builtin_shufflevector(odd_low, odd_high, 0, 1, 4, 5);
      *reinterpret_cast<Four*>(out(2)) = __builtin_shufflevector(even_low, even_high, 2, 3, 6, 7);
      *reinterpret_cast<Four*>(out(3)) = __builtin_shufflevector(odd_low, odd_high, 2, 3, 6, 7);
    }
}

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
        column_count_(setup.column_count),
        reached_(hierarchy_.height, none) {
    const size_t size =
        stored * subgraph_.slot_of_column(column_count_ + 3);  // see transpose_tile()
    slots_.reserve(size);
    while (slots_.size() < size) {
      stop::poll();
      slots_.push_back(no_path_[0]);
    }
    if constexpr (WithLengths)
      lengths_up_ = setup.network.get<ArcLengths>().climbing(setup.options.direction).data();
  }

  void run(std::span<const MatrixSeed> seeds, size_t count, MatrixRows& rows) override {
    starts_.assign(seeds.begin(), seeds.end());
    for (MatrixSeed& start : starts_) start.node = hierarchy_.rank[start.node];
    prefetch_climb();
    std::ranges::stable_sort(starts_, {}, &MatrixSeed::node);
    if (width_ == VectorWidth::avx512)
      search_avx512();
    else if (width_ == VectorWidth::avx2)
      search_avx2();
    else
      search<16>();
    counters_.settled += climbed_.size() + subgraph_.node_count();
    transpose(count, rows);
  }

 private:
  static constexpr size_t stored = WithLengths ? 2 : 1;

  // The first nodes above each start are seldom in the cache. The climb would wait for them one
  // after another, so all the starts first go up a few parents side by side.
  void prefetch_climb() {
    constexpr int levels = 12;
    ahead_.clear();
    for (const MatrixSeed& start : starts_) {
      __builtin_prefetch(&hierarchy_.depth[start.node]);
      ahead_.push_back(start.node);
    }
    for (int level = 0; level < levels; ++level) {
      stop::poll();
      for (const Rank rank : ahead_) prefetch_ends(arcs_up_[rank]);
      for (Rank& rank : ahead_) {
        const std::span<const UpArc> arcs = arcs_up_[rank];
        if (!arcs.empty()) rank = arcs.front().head;
        __builtin_prefetch(&arcs_up_.first[rank]);
      }
    }
  }

  ROADKNN_AVX512 void search_avx512() { search<64>(); }
  ROADKNN_AVX2 void search_avx2() { search<32>(); }

  template <size_t Bytes>
  [[gnu::always_inline]] void search() {
    climb<Lanes<Bytes, WithLengths>>();
    sweep<Lanes<Bytes, WithLengths>>();
  }

  // Visits what the starts reach in ascending rank, as UpwardSearch does. Before a start is placed,
  // all of lower rank has been visited, and what is left are ancestors of that start too.
  template <class Costs>
  [[gnu::always_inline]] void climb() {
    std::fill_n(slots_.begin(), stored * hierarchy_.height, no_path_[0]);
    climbed_.clear();
    for (size_t i = 0; i < starts_.size(); ++i) {
      stop::poll();
      place(starts_[i]);
      const Rank end = i + 1 < starts_.size() ? starts_[i + 1].node : none;
      for (uint32_t depth = hierarchy_.depth[starts_[i].node] + 1; depth-- > 0;) {
        if (reached_[depth] == none) continue;
        if (reached_[depth] >= end) break;
        climb_from<Costs>(std::exchange(reached_[depth], none), depth);
      }
    }
  }

  template <class Costs>
  [[gnu::always_inline]] void climb_from(Rank rank, uint32_t depth) {
    StoredLanes* const slots = slots_.data();
    Rank* const reached = reached_.data();
    const UpArc* const arcs = arcs_up_.items.data();
    const Costs costs(slots + stored * depth);
    Costs(no_path_.data()).store(slots + stored * depth);
    for (uint32_t at = arcs_up_.first[rank], end = arcs_up_.first[rank + 1]; at < end; ++at) {
      const UpArc arc = arcs[at];
      costs.relax_into(slots + stored * arc.depth, arc.cost, WithLengths ? lengths_up_[at] : 0);
      reached[arc.depth] = arc.head;
    }
    if (!subgraph_.has(rank)) return;
    if (climbed_lanes_.size() == stored * climbed_.size())
      climbed_lanes_.resize(2 * climbed_lanes_.size() + stored);
    costs.store(&climbed_lanes_[stored * climbed_.size()]);
    climbed_.push_back({subgraph_.ready_after(rank), depth});
  }

  void place(const MatrixSeed& start) {
    const uint32_t depth = hierarchy_.depth[start.node];
    reached_[depth] = start.node;
    StoredLanes* lanes = &slots_[stored * depth];
    if (start.cost >= lanes[0].of[start.owner]) return;
    lanes[0].of[start.owner] = start.cost;
    if constexpr (WithLengths) lanes[1].of[start.owner] = start.length;
  }

  // Stops at each node that the climb reached, to let in the paths that end their climb there.
  template <class Costs>
  [[gnu::always_inline]] void sweep() {
    size_t done = 0;
    for (size_t i = climbed_.size(); i-- > 0;) {
      take_steps<Costs>(std::exchange(done, climbed_[i].ready_after), climbed_[i].ready_after);
      Costs(&climbed_lanes_[stored * i]).relax_into(&slots_[stored * climbed_[i].depth], 0, 0);
    }
    take_steps<Costs>(done, subgraph_.steps.size());
  }

  template <class Costs>
  [[gnu::always_inline]] void take_steps(size_t first, size_t end) {
    StoredLanes* const slots = slots_.data();
    const TargetSubgraph::Step* const steps = subgraph_.steps.data();
    const std::array<double, 3>* const lengths = subgraph_.lengths.data();
    Costs last(first > 0 ? slots + stored * steps[first - 1].to : no_path_.data());
    for (size_t at = first; at < end; ++at) {
      stop::poll();
      const TargetSubgraph::Step& step = steps[at];
      Costs costs(slots + stored * step.from[0]);
      costs.extend(step.cost[0], WithLengths ? lengths[at][0] : 0);
      costs.relax(Costs(slots + stored * step.from[1]), step.cost[1],
                  WithLengths ? lengths[at][1] : 0);
      costs.relax(last, step.cost[2], WithLengths ? lengths[at][2] : 0);
      costs.store(slots + stored * step.to);
      last = costs;
    }
  }

  // Turns the columns' lanes into rows.
  void transpose(size_t count, MatrixRows& rows) {
    constexpr size_t tile = 32;  // columns, whose lanes stay in the first cache meanwhile
    for (size_t first = 0; first < column_count_; first += tile) {
      stop::poll();
      const Tile size{count, std::min(tile, column_count_ - first), stored, rows.stride};
      const StoredLanes* lanes = &slots_[stored * subgraph_.slot_of_column(first)];
      transpose_tile(lanes, size, max_cost_, &rows.costs[first]);
      if constexpr (WithLengths) transpose_tile(lanes + 1, size, unreachable, &rows.lengths[first]);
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

  size_t column_count_;
  std::vector<MatrixSeed> starts_;  // with ranks for nodes, ascending
  std::vector<Rank> ahead_;         // by start: where prefetch_climb() has got to
  std::vector<StoredLanes> slots_;  // see TargetSubgraph
  std::vector<Rank> reached_;       // by depth: the node that waits to be visited, or `none`

  // The selected nodes that the climb reached, in ascending rank.
  struct Climbed {
    uint32_t ready_after, depth;
  };
  std::vector<Climbed> climbed_;
  std::vector<StoredLanes> climbed_lanes_;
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
