#include "core/indexes/object_hierarchy.h"

#include <bit>

#include "core/base/sort.h"
#include "core/indexes/silc.h"

namespace roadknn {

ObjectHierarchy ObjectHierarchy::build(PoiLayer& layer, Direction direction) {
  const StraightLine& line = layer.network().get<StraightLine>();
  const std::vector<uint64_t> codes = morton_codes(layer.network());
  const Array<Targets::Entrance>& all = layer.get<Targets>(direction).at.all();
  std::vector<Targets::Entrance> entrances(all.begin(), all.end());
  sort_long(entrances, [&](const Targets::Entrance& a, const Targets::Entrance& b) {
    return std::tie(codes[a.node], a.node, a.poi, a.cost) <
           std::tie(codes[b.node], b.node, b.poi, b.cost);
  });
  const auto code = [&](uint32_t entrance) { return codes[entrances[entrance].node]; };

  std::vector<Region> regions;
  const auto add_region = [&](uint32_t first, uint32_t end) {
    stop::poll();
    Box box;
    for (const auto& [node, poi, cost] : std::span(entrances).subspan(first, end - first))
      box.add(line.box(std::array{Seed{node, cost}}));
    regions.push_back({box, first, end});
  };
  if (!entrances.empty()) add_region(0, static_cast<uint32_t>(entrances.size()));

  // A region is split at the first level of the quadtree on which its entrances part.
  for (size_t parent = 0; parent < regions.size(); ++parent) {
    uint32_t first = regions[parent].first_entrance;
    const uint32_t end = regions[parent].end_entrance;
    const uint64_t differing = code(first) ^ code(end - 1);
    if (end - first <= leaf_size || differing == 0) continue;
    const auto shift = (std::bit_width(differing) - 1) / 2 * 2;
    regions[parent].first_child = static_cast<uint32_t>(regions.size());
    for (uint32_t next = first + 1; next <= end; ++next)
      if (next == end || code(next) >> shift != code(first) >> shift)
        add_region(std::exchange(first, next), next);
    regions[parent].end_child = static_cast<uint32_t>(regions.size());
  }
  return {std::move(entrances), std::move(regions)};
}

}  // namespace roadknn
