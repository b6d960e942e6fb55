// knn_catchments: the network Voronoi diagram (Erwig, 2000). One search from all POIs at once gives
// each vertex its nearest. Between two stops of an edge, which are its ends and the POIs inside it,
// the nearest POI is then that of one stop or the other.
#pragma once

#include <optional>

#include "core/pois/poi_filter.h"
#include "core/pois/poi_layer.h"
#include "core/routes/route.h"

namespace roadknn {

// A part of one row, from every spot inside which `poi` is the first answer of knn_network.
struct Stretch {
  Poi poi;
  Row row;
  double from, to;        // fractions of the row; from < to
  std::vector<Leg> legs;  // the same, as parts of edges
};

// Keeps one POI for each vertex, and the stretches of one row.
class Catchments {
 public:
  // `layer` must outlive it.
  Catchments(PoiLayer& layer, Direction direction, PoiFilter wanted, Cost max_cost);

  // By row and then fraction. What has no POI within the limit is left out.
  std::optional<Stretch> next();

 private:
  // Ordered as answers are.
  struct Assignment {
    Cost cost = unreachable;
    Poi poi = none;

    Assignment beyond(Cost more) const { return {cost + more, poi}; }
    auto operator<=>(const Assignment&) const = default;
  };

  // The best claims for an origin there that sets off towards the head, and towards the tail.
  struct Breakpoint {
    double fraction;
    Assignment ahead, behind;
  };

  void assign_vertices(const Graph& backward, const Targets& targets);
  void find_breakpoints(Edge edge, EdgeCost street);
  void divide(Edge edge);
  void add(Poi poi, const Leg& leg);

  const Network& network_;
  const Placement& placement_;
  Direction direction_;
  PoiFilter wanted_;
  Cost max_cost_;

  std::vector<Assignment> of_vertex_;
  std::vector<Breakpoint> breakpoints_;
  Row next_row_ = 0;
  std::vector<Stretch> stretches_;
  size_t next_stretch_ = 0;
};

}  // namespace roadknn
