#pragma once

#include "core/aggregate/sites.h"
#include "core/search/poi_tree.h"

namespace roadknn {

// The box holds all of the site's entry nodes.
inline BoxNode leaf_of(Site site, const Sites& sites, const StraightLine& line) {
  stop::poll();
  Box box;
  for (const Node entry : sites.entry_nodes[site])
    box.add({line.spots[entry], line.spots[entry], 0});
  return {box, site, 0};
}

// A tree of boxes whose leaves are sites.
inline PoiTree tree_over(Network& network, const Sites& sites) {
  const StraightLine& line = network.get<StraightLine>();
  std::vector<BoxNode> leaves;
  for (Site site = 0; site < sites.size(); ++site)
    if (!sites.entry_nodes[site].empty()) leaves.push_back(leaf_of(site, sites, line));
  return PoiTree::over(std::move(leaves));
}

// Both trees depend on costs, because StraightLine adjusts the nodes' coordinates to the costs.
struct PoiSiteTree : PoiTree {
  static constexpr PartInfo info{"site_tree", Dependency::costs};
  static PoiSiteTree build(PoiLayer& layer, Direction) {
    return {tree_over(layer.network(), layer.get<PoiSites>())};
  }
};

struct StreetTree : PoiTree {
  static constexpr PartInfo info{"street_tree", Dependency::costs};
  static StreetTree build(Network& network, Direction) {
    return {tree_over(network, network.get<StreetSites>())};
  }
};

}  // namespace roadknn
