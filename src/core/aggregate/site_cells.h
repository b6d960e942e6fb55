// Sites, indexed by the hierarchy's elimination tree. A cell is a node of that tree and all below
// it, with their edges. The only ways into it are through that node's higher neighbours.
#pragma once

#include "core/aggregate/sites.h"
#include "core/hierarchy/hierarchy.h"

namespace roadknn {

struct SiteCells : OnHierarchy {
  static SiteCells of(Network& network, const Sites& sites);

  // The smallest cell that holds the site. It is `none` if the site has no entry node, or has them
  // in several trees (a disconnected network has a tree for each piece).
  static Rank cell_of(const Hierarchy& hierarchy, const Sites& sites, Site site);

  struct Entry {
    Rank cell;
    uint32_t item;
  };

  SparseLists<Entry, &Entry::cell> children;  // those that have a site somewhere in them
  SparseLists<Entry, &Entry::cell> sites;     // each in the smallest cell that holds all of it
  Array<Site> in_several_trees;               // the sites that lie in several trees

  auto fields() { return std::tie(children, sites, in_several_trees); }
};

struct PoiCells : SiteCells {
  static constexpr PartInfo info{"site_cells", Dependency::access};
  static PoiCells build(PoiLayer& layer, Direction) {
    return {of(layer.network(), layer.get<PoiSites>())};
  }
};

struct StreetCells : SiteCells {
  static constexpr PartInfo info{"street_cells", Dependency::search_graph};
  static StreetCells build(Network& network, Direction) {
    return {of(network, network.get<StreetSites>())};
  }
};

}  // namespace roadknn
