#include "core/matrix/target_subgraph.h"

#include "core/base/error.h"
#include "core/base/prefetch.h"
#include "core/base/sort.h"
#include "core/matrix/arc_lengths.h"

namespace roadknn {

// The ranks at and above the seeds', ascending. They are found breadth first, so that the arcs of
// many can be fetched from memory at once.
std::vector<Rank> TargetSubgraph::select_nodes(const Lists<UpArc>& arcs,
                                               std::span<const MatrixSeed> seeds) {
  selected_.resize(arcs.size() / 64 + 1);
  std::vector<Rank> ranks;
  const auto select = [&](Rank rank) {
    if (has(rank)) return;
    selected_[rank / 64].bits |= uint64_t{1} << rank % 64;
    ranks.push_back(rank);
    __builtin_prefetch(&arcs.first[rank]);
  };
  for (const MatrixSeed& seed : seeds) select(seed.node);
  for (size_t i = 0; i < ranks.size(); ++i) {
    stop::poll();
    if (i + ahead < ranks.size()) prefetch_ends(arcs[ranks[i + ahead]]);
    for (const UpArc& arc : arcs[ranks[i]]) select(arc.head);
  }

  ranks.clear();
  for (size_t i = 0; i < selected_.size(); ++i) {
    stop::poll();
    selected_[i].before = ranks.size();
    for (uint64_t bits = selected_[i].bits; bits != 0; bits &= bits - 1)
      ranks.push_back(static_cast<Rank>(64 * i) + static_cast<Rank>(std::countr_zero(bits)));
  }
  return ranks;
}

TargetSubgraph::TargetSubgraph(MatrixSetup& setup)
    : empty_slot(Hierarchy::require(setup.network).height),
      with_lengths_(setup.options.with_lengths) {
  const Hierarchy& hierarchy = setup.network.get<Hierarchy>();
  const Direction from_targets = reverse(setup.options.direction);
  const Lists<UpArc>& arcs = setup.network.get<Metric>().climbing(from_targets);
  const double* arc_lengths =
      with_lengths_ ? setup.network.get<ArcLengths>().climbing(from_targets).data() : nullptr;

  std::vector<MatrixSeed>& seeds = setup.targets;
  for (MatrixSeed& seed : seeds) seed.node = hierarchy.rank[seed.node];
  sort_long(seeds, [](const MatrixSeed& a, const MatrixSeed& b) {
    return std::tie(b.node, a.owner, a.cost, a.length) <
           std::tie(a.node, b.owner, b.cost, b.length);
  });
  const std::vector<Rank> ranks = select_nodes(arcs, seeds);
  ready_after_.resize(ranks.size());
  size_t step_count = seeds.size();
  for (const Rank rank : ranks) step_count += std::max<size_t>(1, (arcs[rank].size() + 1) / 2);
  check_limit(step_count, none, "arcs above the targets");
  steps.reserve(step_count);

  std::vector<bool> is_begun(setup.column_count);
  std::vector<Input> inputs;
  auto seed = seeds.begin();
  for (size_t node = ranks.size(); node-- > 0;) {
    stop::poll();
    const Rank rank = ranks[node];
    const uint32_t depth = hierarchy.depth[rank];
    if (node >= ahead) {
      __builtin_prefetch(&hierarchy.depth[ranks[node - ahead]]);
      prefetch_ends(arcs[ranks[node - ahead]]);
    }
    inputs.clear();
    for (uint32_t arc = arcs.first[rank]; arc < arcs.first[rank + 1]; ++arc)
      inputs.push_back(
          {arcs.items[arc].depth, arcs.items[arc].cost, with_lengths_ ? arc_lengths[arc] : 0});
    add_steps(inputs, depth);
    ready_after_[node] = static_cast<uint32_t>(steps.size());

    for (; seed != seeds.end() && seed->node == rank; ++seed) {
      const uint32_t slot = slot_of_column(seed->owner);
      const std::array<Input, 2> ways{{{depth, seed->cost, seed->length}, {slot, 0, 0}}};
      add_steps(std::span(ways).first(is_begun[seed->owner] ? 2 : 1), slot);
      is_begun[seed->owner] = true;
    }
  }
}

// Only the first input, which is the deepest, can be the result of the step before.
void TargetSubgraph::add_steps(std::span<const Input> inputs, uint32_t to) {
  Input last{to, unreachable, 0};
  if (!inputs.empty() && !steps.empty() && inputs.front().slot == steps.back().to) {
    last = inputs.front();
    inputs = inputs.subspan(1);
  }
  do {
    const Input nothing{empty_slot, 0, 0};
    const Input a = !inputs.empty() ? inputs[0] : nothing;
    const Input b = inputs.size() > 1 ? inputs[1] : nothing;
    steps.push_back({{a.cost, b.cost, last.cost}, {a.slot, b.slot}, to});
    if (with_lengths_) lengths.push_back({a.length, b.length, last.length});
    inputs = inputs.subspan(std::min<size_t>(2, inputs.size()));
    last = {to, 0, 0};
  } while (!inputs.empty());
}

}  // namespace roadknn
