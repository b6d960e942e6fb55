// The places where a group might meet, gathered into the units that a search evaluates. When POIs
// are sought, a venue is an edge with all the POIs inside it, a vertex with the POIs at it, or one
// POI that has several entrances. When a centre is sought, every street is a venue. Under turn
// rules every vertex is one too, since reaching a vertex may be legal where entering its streets is
// not.
#pragma once

#include "core/pois/poi_layer.h"

namespace roadknn {

using Venue = uint32_t;

struct Venues {
  static Venues of(PoiLayer& layer);
  static Venues of(Network& network);

  struct EntryNode {
    Node node;
    Venue venue;
  };
  struct OnEdge {
    Edge edge;
    Venue venue;
  };

  Array<Edge> edge;  // `none` unless the venue is an edge
  Lists<Poi> pois;   // no lists for a centre

  // A trip to or from a venue passes one of its entry nodes, unless it stays inside one of its
  // edges.
  Lists<Node> entry_nodes;
  SparseLists<EntryNode, &EntryNode::node> at;
  SparseLists<OnEdge, &OnEdge::edge> on_edge;

  size_t size() const { return edge.size(); }
  auto fields() { return std::tie(edge, pois, entry_nodes, at, on_edge); }
};

struct PoiVenues : Venues {
  static constexpr PartInfo info{"sites", Dependency::access};
  static PoiVenues build(PoiLayer& layer, Direction) { return {of(layer)}; }
};

// The vertices, if they are venues, come last and in their order.
struct StreetVenues : Venues {
  static constexpr PartInfo info{"street_sites", Dependency::search_graph};
  static StreetVenues build(Network& network, Direction) { return {of(network)}; }
};

}  // namespace roadknn
