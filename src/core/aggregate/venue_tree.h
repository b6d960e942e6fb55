#pragma once

#include "core/aggregate/venues.h"
#include "core/search/poi_tree.h"

namespace roadknn {

// The box holds all of the venue's entry nodes.
inline BoxNode leaf_of(Venue venue, const Venues& venues, const StraightLine& line) {
  stop::poll();
  Box box;
  for (const Node entry : venues.entry_nodes[venue])
    box.add({line.spots[entry], line.spots[entry], 0});
  return {box, venue, 0};
}

// A tree of boxes whose leaves are venues.
inline PoiTree tree_over(Network& network, const Venues& venues) {
  const StraightLine& line = network.get<StraightLine>();
  std::vector<BoxNode> leaves;
  for (Venue venue = 0; venue < venues.size(); ++venue)
    if (!venues.entry_nodes[venue].empty()) leaves.push_back(leaf_of(venue, venues, line));
  return PoiTree::over(std::move(leaves));
}

// Both trees depend on costs, because StraightLine adjusts the nodes' coordinates to the costs.
struct PoiVenueTree : PoiTree {
  static constexpr PartInfo info{"site_tree", Dependency::costs};
  static PoiVenueTree build(PoiLayer& layer, Direction) {
    return {tree_over(layer.network(), layer.get<PoiVenues>())};
  }
};

struct StreetTree : PoiTree {
  static constexpr PartInfo info{"street_tree", Dependency::costs};
  static StreetTree build(Network& network, Direction) {
    return {tree_over(network, network.get<StreetVenues>())};
  }
};

}  // namespace roadknn
