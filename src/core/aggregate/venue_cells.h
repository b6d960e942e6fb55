// Venues, indexed by the hierarchy's elimination tree. A cell is a node of that tree and all below
// it, with their edges. The only ways into it are through that node's higher neighbours.
#pragma once

#include "core/aggregate/venues.h"
#include "core/hierarchy/hierarchy.h"

namespace roadknn {

struct VenueCells : OnHierarchy {
  static VenueCells of(Network& network, const Venues& venues);

  // The smallest cell that holds the venue. It is `none` if the venue has no entry node, or has
  // them in several trees (a disconnected network has a tree for each piece).
  static Rank cell_of(const Hierarchy& hierarchy, const Venues& venues, Venue venue);

  struct Entry {
    Rank cell;
    uint32_t item;
  };

  SparseLists<Entry, &Entry::cell> children;  // those that have a venue somewhere in them
  SparseLists<Entry, &Entry::cell> venues;    // each in the smallest cell that holds all of it
  Array<Venue> in_several_trees;              // the venues that lie in several trees

  auto fields() { return std::tie(children, venues, in_several_trees); }
};

struct PoiCells : VenueCells {
  static constexpr PartInfo info{"site_cells", Dependency::access};
  static PoiCells build(PoiLayer& layer, Direction) {
    return {of(layer.network(), layer.get<PoiVenues>())};
  }
};

struct StreetCells : VenueCells {
  static constexpr PartInfo info{"street_cells", Dependency::search_graph};
  static StreetCells build(Network& network, Direction) {
    return {of(network, network.get<StreetVenues>())};
  }
};

}  // namespace roadknn
