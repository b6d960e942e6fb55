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
  UpwardSearch upward(network, direction);
  std::vector<UpwardSearch::Step> steps;
  const auto label = [&](size_t node) {
    stop::poll();
    const Seed seed{static_cast<Node>(node), 0};
    upward.label({&seed, 1}, steps);
    return steps.size();
  };

  const size_t stride = count / 1000 + 1;
  size_t predicted = 0;
  for (size_t node = 0; node < count; node += stride) predicted += stride * label(node);
  check_size(predicted);

  std::vector<uint32_t> first{0};
  std::vector<Rank> hubs;
  std::vector<Cost> costs;
  hubs.reserve(predicted + predicted / 8);
  costs.reserve(hubs.capacity());
  for (size_t node = 0; node < count; ++node) {
    check_size(hubs.size() + label(node));
    for (const UpwardSearch::Step& step : steps) {
      hubs.push_back(step.rank);
      costs.push_back(step.cost);
    }
    first.push_back(static_cast<uint32_t>(hubs.size()));
  }
  return {{}, {std::move(first), std::move(hubs)}, std::move(costs)};
}

const Labels& Labels::require(Network& network, Direction direction) {
  Hierarchy::require(network);
  return network.get<Labels>(direction);
}

}  // namespace roadknn
