// The places where a group might meet, in the units in which they are searched for. A site is an
// edge with all the POIs inside it, a vertex with all the POIs at it, or one POI that has several
// entrances. For a centre, every street is a site.
#pragma once

#include "core/pois/poi_layer.h"

namespace roadknn {

using Site = uint32_t;

struct Sites {
  static Sites of(PoiLayer& layer);
  static Sites of(Network& network);

  struct PoiAt {
    Poi poi;
    double fraction;  // on an edge
  };
  struct Corner {
    Vertex vertex;
    Site site;
  };

  Array<Edge> edge;       // `none` unless the site is an edge
  Lists<PoiAt> pois;      // no lists for a centre
  Lists<Vertex> corners;  // whoever is not on one of the site's edges must come through these
  SparseLists<Corner, &Corner::vertex> at;

  size_t size() const { return edge.size(); }
  auto fields() { return std::tie(edge, pois, corners, at); }
};

struct PoiSites : Sites {
  static constexpr PartInfo info{"sites", Dependency::access};
  static PoiSites build(PoiLayer& layer, Direction) { return {of(layer)}; }
};

struct StreetSites : Sites {
  static constexpr PartInfo info{"street_sites", Dependency::topology};
  static StreetSites build(Network& network, Direction) { return {of(network)}; }
};

}  // namespace roadknn
