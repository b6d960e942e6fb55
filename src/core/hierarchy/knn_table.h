#pragma once

#include "core/pois/poi_layer.h"

namespace roadknn {

// The nearest few POIs of every node, ready to be read out. Most nodes lie on chains and dead ends,
// and have no list of their own: every way on leads through one of two nodes that do.
struct KnnTable {
  // A table answers for fewer POIs than its width.
  static constexpr std::array<uint32_t, 4> widths{16, 32, 64, 128};

  // The index of the narrowest width that has the nearest `k` of the layer's POIs, or `none`.
  static uint32_t size_for(const PoiLayer& layer, uint32_t k);

  // `size` is an index into `widths`. get() builds the table from the hierarchy if nobody has it.
  static const KnnTable* peek(PoiLayer& layer, Direction direction, uint32_t size);
  static const KnnTable& get(PoiLayer& layer, Direction direction, uint32_t size);
  static const PartInfo& info_of(uint32_t size);

  // In ascending cost, and filled up with `unreachable`. Every POI that costs less than the last
  // is there; one that ties with the last may not be.
  struct List {
    const Cost* cost;
    const Poi* poi;
  };

  // A node's `width` nearest POIs are the nearest of one or two lists, each dearer by its offset.
  // What else two lists hold may be out of date after a repair.
  struct References {
    std::array<Cost, 2> offset{};
    std::array<uint32_t, 2> list{0, none};  // list 0 is empty

    uint32_t size() const { return list[1] == none ? 1 : 2; }
  };

  static constexpr size_t entry_bytes = sizeof(Cost) + sizeof(Poi);

  uint32_t width = 0;
  Array<References> references;        // by node
  Array<std::byte> lists;              // each has its costs, and then its POIs
  Array<Targets::Entrance> entrances;  // what it was made for, by node
  size_t lists_when_built = 0;         // repairs add to them

  size_t list_count() const { return lists.size() / (width * entry_bytes); }
  List list(uint32_t index) const {
    const auto* costs = reinterpret_cast<const Cost*>(&lists[index * (width * entry_bytes)]);
    return {costs, reinterpret_cast<const Poi*>(costs + width)};
  }

  auto fields() { return std::tie(width, references, lists, entrances, lists_when_built); }
};

}  // namespace roadknn
