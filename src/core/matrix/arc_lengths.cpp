#include "core/matrix/arc_lengths.h"

#include "core/routes/lengths.h"

namespace roadknn {
namespace {

constexpr double unknown_length = -1;

struct ArcLength {
  double up = unknown_length, down = unknown_length;
};

// An arc's cost is exactly that of a link or of a lower triangle. The first of those that is found
// gives the length. From the bottom up, the two sides of a triangle are known before its top.
std::vector<ArcLength> lengths_of_arcs(Network& network, const Hierarchy& hierarchy) {
  const std::vector<ArcCost> costs = customize(network, hierarchy);
  std::vector<ArcLength> lengths(costs.size());
  const auto offer = [&](uint32_t arc, ArcCost cost, ArcLength length) {
    if (cost.up == costs[arc].up && lengths[arc].up == unknown_length) lengths[arc].up = length.up;
    if (cost.down == costs[arc].down && lengths[arc].down == unknown_length)
      lengths[arc].down = length.down;
  };

  network.each_link([&](const SearchLink& link) {
    auto [up, down] = link.cost;
    if (hierarchy.rank[link.tail] > hierarchy.rank[link.head]) std::swap(up, down);
    const double metres = edge_metres(network.topology(), edge_of(link.dart));
    offer(hierarchy.arc_of_link[link.index], {up, down}, {metres, metres});
  });

  const Array<uint32_t>& first = hierarchy.above.first;
  for (Rank low = 0; low < hierarchy.above.size(); ++low) {
    stop::poll();
    for (uint32_t left = first[low]; left < first[low + 1]; ++left)
      hierarchy.each_triangle(low, left, [&](uint32_t right, uint32_t across) {
        offer(across, {costs[left].down + costs[right].up, costs[left].up + costs[right].down},
              {lengths[left].down + lengths[right].up, lengths[left].up + lengths[right].down});
      });
  }
  return lengths;
}

}  // namespace

ArcLengths ArcLengths::build(Network& network, Direction) {
  const Hierarchy& hierarchy = network.get<Hierarchy>();
  const Metric& metric = network.get<Metric>();
  const std::vector<ArcLength> lengths = lengths_of_arcs(network, hierarchy);
  const auto beside = [&](const Lists<UpArc>& arcs, double ArcLength::*way) {
    std::vector<double> found;
    found.reserve(arcs.items.size());
    for (Rank low = 0; low < arcs.size(); ++low) {
      stop::poll();
      for (const UpArc& arc : arcs[low])
        found.push_back(lengths[hierarchy.arc(low, arc.head)].*way);
    }
    return found;
  };
  return {{},
          beside(metric.climbing(Direction::outbound), &ArcLength::up),
          beside(metric.climbing(Direction::inbound), &ArcLength::down)};
}

}  // namespace roadknn
