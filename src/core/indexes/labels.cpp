#include "core/indexes/labels.h"

#include "core/base/error.h"
#include "core/hierarchy/upward_search.h"

namespace roadknn {
namespace {

void check_size(size_t hubs) {
  constexpr size_t bytes = sizeof(Rank) + sizeof(Cost);
  if (hubs > Labels::most_hubs)
    throw Error(Fault::cannot_run,
                "the hub labels of this network would take about " +
                    std::to_string(hubs * bytes / 1'000'000) + " MB, and the limit is " +
                    std::to_string(Labels::most_hubs * bytes / 1'000'000) + " MB",
                "Use algorithm => 'ier_hierarchy', which finds each label when it needs it.");
}

}  // namespace

Labels Labels::build(Network& network, Direction direction) {
  const size_t count = network.node_count();
  DeadEnds dead_ends = DeadEnds::of(network, direction);
  UpwardSearch upward(network, direction);
  std::vector<UpwardSearch::Step> steps;
  const auto label = [&](size_t node) {
    stop::poll();
    const Seed seed{static_cast<Node>(node), 0};
    steps.clear();
    if (dead_ends.is_anchor(seed.node)) upward.label({&seed, 1}, steps);
    return steps.size();
  };

  const size_t stride = count / 1000 + 1;
  size_t predicted = 0;
  for (size_t node = 0; node < count; node += stride) predicted += stride * label(node);
  check_size(predicted);

  LabelWriter writer(count, predicted + predicted / 8);
  std::vector<LabelWriter::Entry> entries;
  for (Node node = 0; node < count; ++node) {
    if (!dead_ends.is_anchor(node)) continue;
    check_size(writer.hub_count() + label(node));
    entries.clear();
    for (const UpwardSearch::Step& step : steps) entries.push_back({step.cost, step.rank});
    writer.add(node, entries);
  }
  return {{}, writer.finish(std::move(dead_ends))};
}

const Labels& Labels::require(Network& network, Direction direction) {
  Hierarchy::require(network);
  return network.get<Labels>(direction);
}

}  // namespace roadknn
