#include "core/matrix/target_subgraph.h"

#include "core/base/sort.h"
#include "core/matrix/arc_lengths.h"

namespace roadknn {

// Arcs lead to higher ranks, so one pass in ascending rank finds all that lies above the targets.
TargetSubgraph::TargetSubgraph(MatrixSetup& setup) {
  const Hierarchy& hierarchy = Hierarchy::require(setup.network);
  const Direction from_targets = reverse(setup.options.direction);
  const Lists<UpArc>& arcs = setup.network.get<Metric>().climbing(from_targets);
  const double* arc_lengths = setup.options.with_lengths
                                  ? setup.network.get<ArcLengths>().climbing(from_targets).data()
                                  : nullptr;

  std::vector<MatrixSeed>& seeds = setup.targets;
  std::vector<uint64_t> selected(arcs.size() / 64 + 1);
  const auto select = [&](Rank rank) { selected[rank / 64] |= uint64_t{1} << rank % 64; };
  for (MatrixSeed& seed : seeds) select(seed.node = hierarchy.rank[seed.node]);
  sort_long(seeds, [](const MatrixSeed& a, const MatrixSeed& b) {
    return std::tie(b.node, a.owner, a.cost, a.length) <
           std::tie(a.node, b.owner, b.cost, b.length);
  });

  size_t link_count = seeds.size();
  for (size_t word = 0; word < selected.size(); ++word) {
    stop::poll();
    for (uint64_t& bits = selected[word]; bits != 0; bits &= bits - 1) {
      const auto rank = static_cast<Rank>(64 * word + static_cast<size_t>(std::countr_zero(bits)));
      for (const UpArc& arc : arcs[rank]) select(arc.head);
      nodes.push_back({rank, hierarchy.depth[rank], static_cast<uint32_t>(arcs[rank].size()), 0});
      link_count += arcs[rank].size();
    }
  }
  std::ranges::reverse(nodes);

  links.reserve(link_count);
  auto seed = seeds.begin();
  for (SweptNode& node : nodes) {
    stop::poll();
    for (uint32_t arc = arcs.first[node.rank]; arc < arcs.first[node.rank + 1]; ++arc) {
      links.push_back({arcs.items[arc].cost, arcs.items[arc].depth});
      if (setup.options.with_lengths) lengths.push_back(arc_lengths[arc]);
    }
    for (; seed != seeds.end() && seed->node == node.rank; ++seed, ++node.arcs_out) {
      links.push_back({seed->cost, seed->owner});
      if (setup.options.with_lengths) lengths.push_back(seed->length);
    }
  }
}

}  // namespace roadknn
