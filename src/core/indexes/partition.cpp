#include "core/indexes/partition.h"

#include "core/base/error.h"
#include "core/graph/metis.h"

namespace roadknn {
namespace {

// Halves each of `parts`, and appends a bit to every node's path for the half that it went to.
// METIS is asked for one cut at a time, so that a cancel is noticed in between.
void bisect(const Lists<Node>& neighbours, size_t parts, std::vector<uint32_t>& path) {
  const auto members = Lists<Node>::gather(parts, [&](auto emit) {
    for (Node node = 0; node < path.size(); ++node) emit(path[node], node);
  });
  std::vector<Node> scratch(path.size(), none);
  for (uint32_t part = 0; part < parts; ++part) {
    stop::poll();
    const auto half = metis::partition(metis::subgraph(neighbours, members[part], scratch), 2);
    for (size_t i = 0; i < half.size(); ++i)
      path[members[part][i]] = 2 * part + static_cast<uint32_t>(half[i]);
  }
}

// Limits the memory and time that G-tree and ROAD would take on this partition. Both keep a square
// table over the borders of a cell's children, and take cubic time to fill it. The allowances are a
// little more than a full street grid needs.
class Budget {
 public:
  explicit Budget(size_t nodes)
      : cells_(std::min(500 * static_cast<double>(nodes) + 2e6, 5e8)),
        steps_(2e5 * static_cast<double>(nodes) + 2e9) {}

  bool spend(double borders) {
    cells_ -= borders * borders;
    steps_ -= borders * borders * borders;
    return cells_ >= 0 && steps_ >= 0;
  }

 private:
  double cells_, steps_;
};

}  // namespace

Partition Partition::build(Network& network, Direction) {
  // The first cut cannot be cancelled, and takes a second or two at this size.
  check_limit(network.node_count(), 2'500'000, "vertices for a partition index");
  const Lists<Node> neighbours = network.neighbours();
  const size_t count = neighbours.size();
  const uint32_t depth = tree::level_for(count, std::clamp<size_t>(count / 64, 4, 24));

  std::vector<uint32_t> path(count);
  std::vector<uint8_t> border_level(count, UINT8_MAX);
  Budget budget(count);
  for (uint8_t level = 1; level <= depth; ++level) {
    const size_t parents = size_t{1} << 2 * (level - 1);
    bisect(neighbours, parents, path);
    bisect(neighbours, 2 * parents, path);

    std::vector<uint32_t> borders(parents);
    for (Node node = 0; node < count; ++node) {
      const auto inside = [&](Node other) { return path[other] == path[node]; };
      if (std::ranges::all_of(neighbours[node], inside)) continue;
      border_level[node] = std::min(border_level[node], level);
      ++borders[path[node] / tree::fanout];
    }
    for (const uint32_t each : borders)
      if (!budget.spend(each)) return {};
  }
  return {true, depth, std::move(path), std::move(border_level)};
}

const Partition& Partition::require(Network& network) {
  const Partition& partition = network.get<Partition>();
  if (!partition.usable)
    throw Error(Fault::cannot_run,
                "the network has no small cuts, so an index over its parts would be too large",
                "Use algorithm => 'auto', which does without one.");
  return partition;
}

}  // namespace roadknn
