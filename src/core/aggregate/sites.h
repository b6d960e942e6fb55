// The places where a group might meet, gathered into the units that a search evaluates. When POIs
// are sought, a site is an edge with all the POIs inside it, a vertex with the POIs at it, or one
// POI that has several entrances. When a centre is sought, every street is a site. Under turn rules
// every vertex is one too, since reaching a vertex may be legal where entering its streets is not.
#pragma once

#include "core/pois/poi_layer.h"

namespace roadknn {

using Site = uint32_t;

struct Sites {
  static Sites of(PoiLayer& layer);
  static Sites of(Network& network);

  struct EntryNode {
    Node node;
    Site site;
  };
  struct OnEdge {
    Edge edge;
    Site site;
  };

  Array<Edge> edge;  // `none` unless the site is an edge
  Lists<Poi> pois;   // no lists for a centre

  // A trip to or from a site passes one of its entry nodes, unless it stays inside one of its
  // edges.
  Lists<Node> entry_nodes;
  SparseLists<EntryNode, &EntryNode::node> at;
  SparseLists<OnEdge, &OnEdge::edge> on_edge;

  size_t size() const { return edge.size(); }
  auto fields() { return std::tie(edge, pois, entry_nodes, at, on_edge); }
};

struct PoiSites : Sites {
  static constexpr PartInfo info{"sites", Dependency::access};
  static PoiSites build(PoiLayer& layer, Direction) { return {of(layer)}; }
};

// The vertices, if they are sites, come last and in their order.
struct StreetSites : Sites {
  static constexpr PartInfo info{"street_sites", Dependency::search_graph};
  static StreetSites build(Network& network, Direction) { return {of(network)}; }
};

}  // namespace roadknn
